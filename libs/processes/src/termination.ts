import { poll } from '#waiting';
import { spawn } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { PidFile } from './pid-file.js';

/** Every server stops at once on SIGINT. On SIGTERM, PostgreSQL would wait for its clients. */
export const STOP_SIGNAL = 'SIGINT';

const ORPHAN_STOP_MS = 5000;

/** Stops `pid` when this process dies, even by kill -9: a shell waits for our pipe to close. Returns the undo. */
export function tieToThisProcess(pid: number): () => void {
  const script = `read -r _; kill -s ${STOP_SIGNAL.slice('SIG'.length)} ${pid}`;
  const shell = spawn('/bin/sh', ['-c', script], { detached: true, stdio: ['pipe', 'ignore', 'ignore'] });
  shell.on('error', () => undefined);
  return () => shell.kill('SIGKILL');
}

/** Stops the processes that an earlier run recorded in the folder and left running. */
export async function endOrphans(folder: string): Promise<void> {
  const records = join(folder, 'run');
  const names = existsSync(records) ? readdirSync(records) : [];
  await Promise.all(names.map((name) => endOrphan(new PidFile(join(records, name)))));
}

export function killGroup(leader: number | undefined): void {
  if (leader) signal(-leader, 'SIGKILL');
}

async function endOrphan(record: PidFile): Promise<void> {
  const pid = record.livingPid();
  if (pid) signal(pid, STOP_SIGNAL);
  const hasEnded = () => !record.livingPid();
  if (!(await poll({ everyMs: 40, forMs: ORPHAN_STOP_MS }, hasEnded))) killGroup(pid);
  await poll({ everyMs: 40 }, hasEnded);
  record.remove();
}

function signal(target: number, name: NodeJS.Signals): void {
  try {
    process.kill(target, name);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
  }
}
