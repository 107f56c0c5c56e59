import { newPassword } from '../storage/secrets.js';
import { networkOf } from './network.js';
import { checkPasswordRules } from './password-rules.js';

const ANN = ['Annika Lindqvist', 'annika.lindqvist@northwind.example'];

test.each([
  'Summer2024',
  'Summer2024!',
  'Winter_2026',
  'Frühling2025',
  'Sommar2023!!',
  'Password123',
  'P@ssw0rd1',
  'Welcome1!',
  'Qwertyuiop1',
  'Aa12345678',
  'Aaaaaaaaaaaaaaa1',
  'Ordna1234',
  'Lindqvist1',
  'Northwind77',
])('%s is too easy to guess', async (password) => {
  await expect(checkPasswordRules(password, ANN)).rejects.toMatchObject({ code: 'WEAK_PASSWORD' });
});

test.each([
  'Xq7vLm2k',
  'NewSecurePass456!',
  'NewPassword123!',
  'SecurePass123!',
  'Quiet-Otter-71',
  'North-desk-42',
  'Blå ekorre äter 3 kottar',
  `Tr4il-${'mix of nuts '.repeat(80)}`,
])('%s is accepted', async (password) => {
  await expect(checkPasswordRules(password, ANN)).resolves.toBeUndefined();
});

test("Ordna's own passwords are accepted", async () => {
  for (let round = 0; round < 20; round++)
    await expect(checkPasswordRules(newPassword())).resolves.toBeUndefined();
});

test('the addresses of one IPv6 subscriber count as one', () => {
  expect(networkOf('2001:db8:1:2::1')).toBe(networkOf('2001:DB8:1:2:ffff:0:0:9'));
  expect(networkOf('2001:db8:1:2::1')).not.toBe(networkOf('2001:db8:1:3::1'));
  expect(['::ffff:192.0.2.1', '::ffff:192.0.2.2', '192.0.2.1'].map(networkOf)).toEqual([
    '192.0.2.1',
    '192.0.2.2',
    '192.0.2.1',
  ]);
});
