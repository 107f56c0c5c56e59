import { bodyOf, waitFor } from '#testing';
import { simpleParser } from 'mailparser';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TOTP } from 'otpauth';

export const FACTOR = '/resources/me/second-factor';

export const codeOf = (secret) => new TOTP({ secret }).generate();

/** Differs from the codes of all steps that are accepted now or in a moment. */
export function wrongCodeFor(secret) {
  const near = [-2, -1, 0, 1, 2].map((step) =>
    new TOTP({ secret }).generate({ timestamp: Date.now() + step * 30_000 }),
  );
  return ['000000', '111111', '222222'].find((code) => !near.includes(code));
}

/** An unused code. The store forgets the last one, which spares a wait of half a minute. */
export async function freshCode(ordna, { id, secret }) {
  await ordna.database.query('update second_factors set last_step = 0 where identity_id = $1', [id]);
  return codeOf(secret);
}

export async function enrol(user, password = user.password) {
  const { secret } = bodyOf(await user.post(FACTOR, { password }));
  const { recoveryCodes } = bodyOf(await user.post(`${FACTOR}/confirm`, { code: codeOf(secret) }));
  return Object.assign(user, { secret, recoveryCodes });
}

export async function mailTo(ordna, address) {
  const folder = join(ordna.dataDir, 'mail');
  const names = readdirSync(folder).filter((name) => name.endsWith('.eml'));
  const all = await Promise.all(names.sort().map((name) => simpleParser(readFileSync(join(folder, name)))));
  return all.filter(({ to }) => to.text === address);
}

/** Waits for the link in the mail of this number, from 1. */
export const resetLink = (ordna, address, number = 1) =>
  waitFor(async () => new URL(/http\S+/.exec((await mailTo(ordna, address))[number - 1].text)[0]));

export async function resetToken(ordna, { email }, number = 1) {
  bodyOf(await ordna.client().post('/auth/password/forgot', { email }));
  return (await resetLink(ordna, email, number)).hash.slice(1);
}
