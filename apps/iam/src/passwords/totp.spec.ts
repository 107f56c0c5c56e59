import jsQR from 'jsqr';
import { Secret, TOTP, URI } from 'otpauth';
import { bareCode, enrolmentOf, newRecoveryCodes, newTotpSecret, stepOf } from './totp.js';

const SECRET = Secret.fromUTF8('12345678901234567890').base32;

// RFC 6238, appendix B, for SHA-1. Its codes have eight digits, of which an app shows the last six.
test.each([
  [59, 0x1, '94287082'],
  [1111111109, 0x23523ec, '07081804'],
  [1111111111, 0x23523ed, '14050471'],
  [1234567890, 0x273ef07, '89005924'],
  [2000000000, 0x3f940aa, '69279037'],
  [20000000000, 0x27bc86aa, '65353130'],
])('the test vector for the second %d', (seconds, step, code) => {
  expect(stepOf(code.slice(2), SECRET, seconds * 1000)).toBe(step);
});

test('a code holds for one step before and after its own, and no longer', () => {
  const stepAt = (offset) => stepOf('005924', SECRET, (1234567890 + offset) * 1000);
  expect([-60, -30, 30, 60].map(stepAt)).toEqual([undefined, 0x273ef07, 0x273ef07, undefined]);
});

test.each(['', '5924', '0005924', '00592é', '００５９２４', '89005924'])('%j is no code', (text) => {
  expect(stepOf(text, SECRET, 1234567890_000)).toBeUndefined();
});

test('a code may be typed with spaces, hyphens and capitals', () => {
  expect([' 005 924 ', 'ABCD-efgh', '００５９２４'].map(bareCode)).toEqual(['005924', 'abcdefgh', '005924']);
});

test('recovery codes differ', () => {
  expect(new Set([...newRecoveryCodes(), ...newRecoveryCodes()]).size).toBe(20);
});

test('a scanner reads the QR code as the secret and the account', () => {
  const secret = newTotpSecret();
  const { qrCode, uri } = enrolmentOf(secret, 'åsa+shop@example.com');
  const svg = Buffer.from(qrCode.split(',')[1], 'base64').toString();
  const size = Number(/viewBox="0 0 (\d+)/.exec(svg)[1]);
  const pixels = new Uint8ClampedArray(size * size * 4).fill(255);
  for (const [left, top, width] of svg
    .matchAll(/M(\d+),(\d+)h(\d+)/g)
    .map((match) => match.slice(1).map(Number)))
    for (let y = top; y < top + width; y++)
      pixels.fill(0, (y * size + left) * 4, (y * size + left + width) * 4);

  expect(jsQR(pixels, size, size).data).toBe(uri);
  const scanned = URI.parse(uri) as TOTP;
  expect([scanned.issuer, scanned.label]).toEqual(['Ordna', 'åsa+shop@example.com']);
  expect(stepOf(scanned.generate({ timestamp: 90_000 }), secret, 90_000)).toBe(3);
});
