import { copyFileSync, existsSync, mkdirSync, openSync, readFileSync, statSync, truncateSync } from 'node:fs';
import { dirname } from 'node:path';

const MAX_BYTES = 16 * 1024 * 1024;

export class LogFile {
  private startOfRun = 0;

  constructor(readonly path: string) {}

  open(): number {
    mkdirSync(dirname(this.path), { recursive: true });
    const descriptor = openSync(this.path, 'a', 0o600);
    this.startOfRun = statSync(this.path).size;
    return descriptor;
  }

  /** Keeps one older file. Copies and truncates instead of renaming, because the process holds the log open. */
  rotateIfLarge(): void {
    if (!existsSync(this.path) || statSync(this.path).size < MAX_BYTES) return;
    copyFileSync(this.path, `${this.path}.1`);
    truncateSync(this.path);
    this.startOfRun = 0;
  }

  /** The last lines since `open`. */
  tail(): string {
    const text = readFileSync(this.path).subarray(this.startOfRun).toString();
    return text.trimEnd().split('\n').slice(-15).join('\n');
  }
}
