import { OrdnaClient } from '#client';
import { messageOf } from '#wording';
import type { CommonOptions } from '../command-line/common-options.js';
import { print, printTable, report, warn } from '../output/print.js';
import { loadSessions, saveSessions, sessionNamed } from './saved-sessions.js';

export function listSessions(options: CommonOptions): void {
  const saved = loadSessions();
  const sessions = saved.sessions.map(({ name, url, user }) => ({
    name,
    url,
    user,
    isCurrent: name === saved.current,
  }));
  report(options, { sessions }, () => {
    if (sessions.length === 0) return print('No sign-in is saved. Add one with: ordna login URL');
    printTable(
      ['', 'NAME', 'URL', 'USER'],
      sessions.map(({ name, url, user, isCurrent }) => [isCurrent ? '*' : '', name, url, user]),
    );
  });
}

export function useSession(name: string, options: CommonOptions): void {
  const saved = loadSessions();
  const { url, user } = sessionNamed(saved, name);
  saveSessions({ ...saved, current: name });
  report(options, { name, url, user }, `Using ${name}: ${url} as ${user}.`);
  if (process.env.ORDNA_URL) warn('ORDNA_URL is set, and comes before the sign-in in use.');
}

export async function logout(given: string | undefined, options: CommonOptions): Promise<void> {
  const saved = loadSessions();
  const name = given ?? options.session ?? options.env ?? saved.current;
  if (name === undefined) throw new Error('No sign-in is in use');
  const session = sessionNamed(saved, name);
  saveSessions({
    current: saved.current === name ? undefined : saved.current,
    sessions: saved.sessions.filter((other) => other !== session),
  });
  await new OrdnaClient(session).auth.signOut().catch((error: unknown) => {
    warn(`The token is forgotten here, but could not be revoked: ${messageOf(error)}`);
  });
  report(options, { name }, `Signed out of ${name}.`);
}
