import { messageOf, quote } from '#wording';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';

export interface SavedSession {
  name: string;
  url: string;
  /** The e-mail address or name that it signs in as. */
  user: string;
  token: string;
}

export interface SavedSessions {
  current?: string;
  sessions: SavedSession[];
}

function sessionsPath(): string {
  const { ORDNA_CONFIG_DIR, XDG_CONFIG_HOME } = process.env;
  const folder = ORDNA_CONFIG_DIR || join(XDG_CONFIG_HOME || join(homedir(), '.config'), 'ordna');
  return join(folder, 'sessions.json');
}

export function loadSessions(): SavedSessions {
  const path = sessionsPath();
  if (!existsSync(path)) return { sessions: [] };
  try {
    const saved = JSON.parse(readFileSync(path, 'utf8')) as SavedSessions;
    if (!Array.isArray(saved.sessions)) throw new Error('it has no list of sessions');
    return saved;
  } catch (cause) {
    // The parser's message would quote the file, tokens included.
    const reason = cause instanceof SyntaxError ? 'it is not JSON' : messageOf(cause);
    throw new Error(`Cannot read ${path}: ${reason}. Remove it, and sign in again.`, { cause });
  }
}

/** Written beside the old file and then renamed, so that it is never half there or readable by others. */
export function saveSessions(saved: SavedSessions): void {
  const path = sessionsPath();
  const draft = `${path}.${crypto.randomUUID()}`;
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  writeFileSync(draft, `${JSON.stringify(saved, undefined, 2)}\n`, { mode: 0o600, flag: 'wx' });
  renameSync(draft, path);
}

export function sessionNamed({ sessions }: SavedSessions, name: string): SavedSession {
  const session = sessions.find((candidate) => candidate.name === name);
  if (session) return session;
  const hint =
    sessions.length > 0
      ? `There are: ${sessions.map((other) => other.name).join(', ')}.`
      : 'Add one with: ordna login URL';
  throw new Error(`There is no saved sign-in ${quote(name)}. ${hint}`);
}
