import type { Enrolment } from '#contracts';
import { Secret, TOTP } from 'otpauth';
import { randomInt } from 'node:crypto';
import { renderSVG } from 'uqr';

const RECOVERY_CODES = 10;
// Without look-alike characters, since people copy these codes by hand.
const RECOVERY_ALPHABET = 'abcdefghjkmnpqrstuvwxyz23456789';

/** In base32. */
export const newTotpSecret = () => new Secret({ size: 20 }).base32;

export function enrolmentOf(secret: string, account: string): Enrolment {
  const uri = new TOTP({ issuer: 'Ordna', label: account, secret }).toString();
  const svg = renderSVG(uri, { border: 4, ecc: 'M' });
  return { secret, uri, qrCode: `data:image/svg+xml;base64,${Buffer.from(svg).toString('base64')}` };
}

/** The time step that a code is of: the current one, or the one before or after it, for a clock that is a little off. */
export function stepOf(code: string, secret: string, timestamp = Date.now()): number | undefined {
  if (!/^\d{6}$/.test(code)) return undefined;
  const offset = new TOTP({ secret }).validate({ token: code, timestamp, window: 1 });
  return offset === null ? undefined : TOTP.counter({ timestamp }) + offset;
}

/** People type a code with the spaces or hyphens that it was shown with. */
export const bareCode = (typed: string) => typed.normalize('NFKC').replace(/[\s-]/g, '').toLowerCase();

export function newRecoveryCodes(): string[] {
  const pick = () => RECOVERY_ALPHABET.charAt(randomInt(RECOVERY_ALPHABET.length));
  const group = () => Array.from({ length: 4 }, pick).join('');
  return Array.from({ length: RECOVERY_CODES }, () => Array.from({ length: 4 }, group).join('-'));
}
