import { OrdnaClient } from '#client';
import { quote } from '#wording';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { CommonOptions } from '../command-line/common-options.js';
import { OWNER_FILE } from '../running/owner-file-name.js';
import { loadSessions, sessionNamed } from './saved-sessions.js';

interface Server {
  url: string;
  token: string;
}

export const connect = (options: CommonOptions) => new OrdnaClient(findServer(options));

/** A bare host gets https, unless it is this machine. */
export function serverUrl(text: string): string {
  const scheme = /^(localhost|127\.0\.0\.1|\[::1\])(:|\/|$)/.test(text) ? 'http' : 'https';
  const url = URL.parse(text.includes('://') ? text : `${scheme}://${text}`);
  if (!url || !/^https?:$/.test(url.protocol)) throw new Error(`${quote(text)} is not an http or https URL`);
  return `${url.origin}${url.pathname}`.replace(/\/+$/, '');
}

/** A flag comes first, then the environment, then the current sign-in, and last a local server. */
function findServer({ session, env, dataDir }: CommonOptions): Server {
  const name = session ?? env;
  if (name !== undefined) return sessionNamed(loadSessions(), name);
  if (dataDir !== undefined) {
    return ownerIn(dataDir) ?? fail(`There is no ${OWNER_FILE} in ${dataDir}. It is written by ordna up.`);
  }

  const { ORDNA_URL, ORDNA_TOKEN, ORDNA_DATA_DIR } = process.env;
  const url = ORDNA_URL?.trim() ? serverUrl(ORDNA_URL.trim()) : undefined;
  const token = ORDNA_TOKEN?.trim() || undefined;
  if (url && token) return { url, token };

  const { sessions, current } = loadSessions();
  const inUse = sessions.find((saved) => saved.name === current);
  const owner = () => ownerIn(ORDNA_DATA_DIR || '.ordna');
  if (url) {
    // A saved token only ever goes to the server that issued it.
    const known = [inUse, ...sessions, owner()].find((server) => server?.url === url);
    return known ?? fail(`ORDNA_URL is set, but ORDNA_TOKEN is not. Set it, or run: ordna login ${url}`);
  }
  const server =
    inUse ??
    owner() ??
    fail(
      'No server is known. Start one with `ordna up`, sign in with `ordna login URL`, or set ORDNA_URL and ORDNA_TOKEN.',
    );
  return { url: server.url, token: token ?? server.token };
}

function ownerIn(folder: string): Server | undefined {
  const path = join(folder, OWNER_FILE);
  if (!existsSync(path)) return undefined;
  const text = readFileSync(path, 'utf8');
  try {
    const { url, token } = JSON.parse(text) as Partial<Server>;
    return url && token ? { url, token } : undefined;
  } catch {
    return fail(`${path} is damaged`);
  }
}

function fail(message: string): never {
  throw new Error(message);
}
