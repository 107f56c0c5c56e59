import { PidFile } from '#processes';
import { generatePassword } from '#servers';
import type { Settings } from '#settings';
import { poll } from '#waiting';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const BUS_FILE = 'bus.json';

/** The data folder of `ordna up`. A pid file keeps a second `ordna up` out. */
export class DataFolder {
  private readonly lock: PidFile;

  private constructor(readonly path: string) {
    this.lock = new PidFile(join(path, 'up.pid'));
  }

  /** Opens the folder without locking it. */
  static at(path: string): DataFolder {
    return new DataFolder(resolve(path));
  }

  static async claim(path: string): Promise<DataFolder> {
    const folder = DataFolder.at(path);
    try {
      if (mkdirSync(folder.path, { recursive: true, mode: 0o700 })) folder.write('.gitignore', '*\n');
      // An `ordna up` that was just killed may hold the lock a moment longer.
      if (await poll({ everyMs: 150, forMs: 1500 }, () => folder.lock.claim(process.pid))) {
        folder.remove(BUS_FILE);
        return folder;
      }
    } catch (cause) {
      const { code } = cause as NodeJS.ErrnoException;
      throw new Error(`${folder.path} is not a folder that this user can write to (${code})`, { cause });
    }
    throw new Error(
      `Another "ordna up" (process ${folder.lock.livingPid()}) uses ${folder.path}. Stop it, or choose another --data-dir.`,
    );
  }

  get isClaimed(): boolean {
    return this.lock.livingPid() !== undefined;
  }

  release(): void {
    this.remove(BUS_FILE);
    this.lock.remove();
  }

  /** Tells other commands how to reach the services, which listen on new ports at each start. */
  announceBus({ natsUrl, namespace }: Settings): void {
    this.write(BUS_FILE, JSON.stringify({ ORDNA_NATS_URL: natsUrl, ORDNA_NAMESPACE: namespace }));
  }

  /** The variables that `announceBus` wrote, if it has run. */
  announcedBus(): Record<string, string> | undefined {
    const text = this.read(BUS_FILE);
    return text === undefined ? undefined : (JSON.parse(text) as Record<string, string>);
  }

  /** The password of the local servers, made on first use. */
  serverPassword(): string {
    return this.read('servers.password')?.trim() ?? this.write('servers.password', generatePassword());
  }

  read(name: string): string | undefined {
    const path = join(this.path, name);
    return existsSync(path) ? readFileSync(path, 'utf8') : undefined;
  }

  /** The file is private, and appears whole or not at all. */
  write(name: string, text: string): string {
    const draft = join(this.path, `${name}.draft`);
    rmSync(draft, { force: true });
    writeFileSync(draft, text, { mode: 0o600, flag: 'wx', flush: true });
    renameSync(draft, join(this.path, name));
    return text;
  }

  remove(name: string): void {
    rmSync(join(this.path, name), { force: true });
  }
}
