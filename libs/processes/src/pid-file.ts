import { execFileSync } from 'node:child_process';
import { existsSync, linkSync, readFileSync, rmSync, writeFileSync } from 'node:fs';

/** Names a process by its id and its start time, since ids are reused. */
export class PidFile {
  constructor(private readonly path: string) {}

  /** The recorded process, if it still runs. */
  livingPid(): number | undefined {
    const [pid, startedAt] = attempt(() => readFileSync(this.path, 'utf8').split('\n')) ?? [];
    return startedAt && startOf(Number(pid)) === startedAt ? Number(pid) : undefined;
  }

  /** Records a process, unless another living one is recorded. Says whether it did. */
  claim(pid: number): boolean {
    const draft = `${this.path}.${pid}`;
    writeFileSync(draft, `${pid}\n${startOf(pid) ?? ''}\n`);
    try {
      if (link(draft, this.path)) return true;
      if (this.livingPid()) return false;
      this.remove();
      return link(draft, this.path);
    } finally {
      rmSync(draft);
    }
  }

  remove(): void {
    rmSync(this.path, { force: true });
  }
}

/** Creates `to` atomically, unless it exists. */
function link(from: string, to: string): boolean {
  try {
    linkSync(from, to);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}

/** The start time of a process. Undefined once it has ended, even as a zombie. */
function startOf(pid: number): string | undefined {
  return attempt(() => {
    if (!existsSync('/proc/self/stat')) {
      const line = execFileSync('ps', ['-o', 'state=,lstart=', '-p', String(pid)], {
        encoding: 'utf8',
        env: { ...process.env, LC_ALL: 'C', TZ: 'UTC' },
      });
      return line.trim().startsWith('Z') ? undefined : line.trim().replace(/^\S+\s+/, '');
    }
    const status = readFileSync(`/proc/${pid}/stat`, 'utf8');
    const [state, ...fields] = status.slice(status.lastIndexOf(')') + 2).split(' ');
    const boot = attempt(() => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim());
    // The state is that of the main thread. Ports and files stay open until the other threads have ended too.
    const [threads, startedAt] = [Number(fields[16]), fields[18]];
    return state === 'Z' && threads <= 1 ? undefined : `${boot ?? 'boot'} ${startedAt}`;
  });
}

function attempt<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
