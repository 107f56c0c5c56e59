import { chmodSync, constants, existsSync, lstatSync, mkdirSync } from 'node:fs';
import { mkdtemp, rename, rm } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { isAllowed, run } from './commands.js';

/** Root's cache lies outside its home, which the account that runs the servers cannot enter. */
export function cacheFolder(): string {
  const { ORDNA_CACHE_DIR: chosen, XDG_CACHE_HOME: userCache } = process.env;
  const uid = process.getuid?.();
  const usual = uid === 0 ? '/var/cache/ordna' : join(userCache || join(homedir(), '.cache'), 'ordna');
  const candidates = chosen ? [resolve(chosen)] : [usual, join(tmpdir(), `ordna-cache-${uid}`)];
  const folder = candidates.find((candidate) => isOurs(candidate, uid));
  if (folder) return folder;
  throw new Error(`${candidates[0]} is not a writable folder of this user. Set ORDNA_CACHE_DIR to one.`);
}

/** Fills a cache folder once. A draft is renamed into place, so concurrent callers never see half of it. */
export async function cached(name: string, fill: (folder: string) => Promise<void>): Promise<string> {
  const folder = join(cacheFolder(), name);
  if (existsSync(folder)) return folder;
  const draft = await mkdtemp(`${folder}.draft-`);
  try {
    await fill(draft);
    await run('chmod', ['-R', 'a+rX,go-w', draft]);
    await rename(draft, folder);
  } catch (error) {
    await rm(draft, { recursive: true, force: true });
    if (!existsSync(folder)) throw error;
  }
  return folder;
}

/** Programs are run from the cache, so a folder owned by another user is unsafe. */
function isOurs(folder: string, uid: number | undefined): boolean {
  try {
    if (mkdirSync(folder, { recursive: true })) chmodSync(folder, 0o755);
    return lstatSync(folder).uid === uid && isAllowed(folder, constants.W_OK);
  } catch {
    return false;
  }
}
