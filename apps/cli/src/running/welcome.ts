import { join, relative } from 'node:path';
import type { DataFolder } from './data-folder.js';
import { OWNER_FILE } from './owner-file-name.js';
import type { Owner } from './owner.js';
import { say } from './say.js';

export function welcome(url: string, ownUrl: string, folder: DataFolder, owner: Owner | undefined): void {
  const ownerFile = shortestPath(join(folder.path, OWNER_FILE));
  say('', `Ordna is ready at ${url}`, '');
  if (owner) {
    say(`  Sign in as  ${owner.email}`, `  Password    ${owner.isNew ? owner.password : `in ${ownerFile}`}`);
    say(`  API token   in ${ownerFile}`);
  } else {
    say(`  Sign in     as before: the store has an owner, but ${ownerFile} does not name one`);
  }
  if (ownUrl !== url) say(`  Listens at  ${ownUrl}`);
  say(`  API docs    ${url}/docs`, `  Logs        ${shortestPath(join(folder.path, 'logs'))}`, '');
}

/** The command line as this user must type it to reach this store, whatever sign-in is saved. */
export function commandFor(folder: DataFolder, args: string): string {
  const path = shortestPath(folder.path);
  const quoted = /^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", `'\\''`)}'`;
  const { npm_package_name: inPackage, npm_command: through } = process.env;
  const program = through === 'exec' ? 'npx ordna' : inPackage === 'ordna' ? 'npm run ordna --' : 'ordna';
  return `${program} ${args} --data-dir ${quoted}`;
}

function shortestPath(path: string): string {
  const fromHere = relative(process.cwd(), path);
  return fromHere.startsWith('..') ? path : fromHere || '.';
}
