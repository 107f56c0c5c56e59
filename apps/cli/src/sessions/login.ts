import { isOrdnaError, OrdnaClient } from '#client';
import { hostname } from 'node:os';
import type { CommonOptions } from '../command-line/common-options.js';
import { note, report } from '../output/print.js';
import { serverUrl } from './connect.js';
import { Prompt } from './prompt.js';
import { loadSessions, saveSessions } from './saved-sessions.js';

export interface LoginFlags extends CommonOptions {
  name?: string;
  email?: string;
  password?: string;
  code?: string;
  token?: string;
}

const TOKEN_DAYS = 90;

export async function login(address: string, flags: LoginFlags): Promise<void> {
  const url = serverUrl(address);
  const name = flags.name ?? flags.session ?? flags.env ?? new URL(url).host;
  const prompt = new Prompt();
  const token = await obtainToken(url, flags, prompt).finally(() => prompt.close());
  const me = await new OrdnaClient({ url, token }).auth.me();
  const user = (me.type === 'principal' ? me.email : null) ?? me.name ?? me.id;

  const others = loadSessions().sessions.filter((session) => session.name !== name);
  saveSessions({ current: name, sessions: [...others, { name, url, user, token }] });
  report(
    flags,
    { name, url, user },
    `Signed in to ${url} as ${user}. The sign-in is saved as ${name}, and is in use.`,
  );
}

/** Signs in and creates an API token. Refresh tokens work only once, so concurrent commands could not share one. */
async function obtainToken(url: string, flags: LoginFlags, prompt: Prompt): Promise<string> {
  if (flags.token === '-') return (await prompt.ask('Token', { isSecret: true })).trim();
  if (flags.token !== undefined) return flags.token;

  const { auth } = new OrdnaClient({ url });
  const email = flags.email ?? (await prompt.ask('E-mail'));
  const password = flags.password ?? (await prompt.ask('Password', { isSecret: true }));
  const { passwordChangeRequired } = await auth
    .signIn(email, password, { code: flags.code })
    .catch(async (error: unknown) => {
      if (!isOrdnaError(error, 'SECOND_FACTOR_REQUIRED')) throw error;
      return auth.signIn(email, password, { code: await prompt.ask('Code of your second factor') });
    });
  if (passwordChangeRequired) await replacePassword(prompt, (next) => auth.changePassword(password, next));
  const expiresAt = new Date(Date.now() + TOKEN_DAYS * 86_400_000).toISOString();
  try {
    return (await auth.createToken({ description: `ordna CLI on ${hostname()}`, expiresAt })).token;
  } catch (cause) {
    if (!isOrdnaError(cause, 'SECOND_FACTOR_SETUP_REQUIRED')) throw cause;
    throw new Error(
      `Your role requires a second factor. Sign in at ${url} to set one up, and then try again`,
      { cause },
    );
  } finally {
    await auth.signOut();
  }
}

/** A temporary password signs in only once, so a refused new one is asked for again. */
async function replacePassword(prompt: Prompt, change: (password: string) => Promise<void>): Promise<void> {
  note('That password is temporary, and must be changed now.');
  for (;;) {
    const chosen = await prompt.ask('New password', { isSecret: true });
    if (process.stdin.isTTY && chosen !== (await prompt.ask('The same again', { isSecret: true }))) {
      note('The two differ.');
      continue;
    }
    try {
      return await change(chosen);
    } catch (error) {
      if (!isOrdnaError(error, 'WEAK_PASSWORD')) throw error;
      note(error.message);
    }
  }
}
