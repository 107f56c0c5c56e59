import type { Account } from '#processes';
import { execFile, execFileSync, type ExecFileOptions } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { delimiter, resolve } from 'node:path';

/** Gives the standard output, or fails with all that the command printed. */
export function run(command: string, args: string[], options: ExecFileOptions = {}, input = '') {
  return new Promise<string>((succeed, fail) => {
    const child = execFile(command, args, { ...options, encoding: 'utf8' }, (error, output, errors) => {
      if (!error) return succeed(output);
      fail(new Error(`${command} failed: ${`${output}${errors}`.trim() || String(error.code)}`));
    });
    child.stdin?.on('error', () => undefined).end(input);
  });
}

export function findOnPath(command: string): string | undefined {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => resolve(folder, command))
    .find((path) => isAllowed(path, constants.X_OK));
}

export function isAllowed(path: string, mode: number): boolean {
  try {
    accessSync(path, mode);
    return true;
  } catch {
    return false;
  }
}

/** PostgreSQL and Elasticsearch refuse to run as root, so root runs them as `nobody`. */
export function serverAccount(): Account | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag: string) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

export async function changeOwner(path: string, account: Account | undefined): Promise<void> {
  if (account) await run('chown', ['-R', `${account.uid}:${account.gid}`, path]);
}
