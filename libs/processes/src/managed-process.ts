import { spawn, type ChildProcess } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { closeSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { killGroup, STOP_SIGNAL, tieToThisProcess } from './termination.js';
import { LogFile } from './log-file.js';
import { PidFile } from './pid-file.js';

export interface Account {
  uid: number;
  gid: number;
}

export interface Launch {
  name: string;
  /** Gets `logs/NAME.log` and `run/NAME.pid`. */
  folder: string;
  command: string;
  args: string[];
  env?: NodeJS.ProcessEnv;
  cwd?: string;
  account?: Account;
  /** A failed start is retried if its log matches this. */
  transientFailure?: RegExp;
  /** Runs before each start. */
  prepare?(): Promise<void> | void;
  /** Polled until it answers true. Without it, the process is ready when it sends an IPC message. */
  isReady?(): Promise<boolean>;
}

const START_MS = 300_000;
const STOP_MS = 15_000;

/** A child process that can be stopped, killed and started again, and that does not outlive this one. */
export class ManagedProcess extends EventEmitter<{ died: [how: string] }> {
  readonly name: string;
  readonly log: LogFile;
  private readonly pidFile: PidFile;
  private child?: ChildProcess;
  private ended: Promise<unknown> = Promise.resolve();
  private isWanted = false;

  constructor(private readonly launch: Launch) {
    super();
    this.name = launch.name;
    this.log = new LogFile(join(launch.folder, 'logs', `${launch.name}.log`));
    this.pidFile = new PidFile(join(launch.folder, 'run', `${launch.name}.pid`));
  }

  get pid(): number | undefined {
    return this.child?.pid;
  }

  async start(): Promise<void> {
    if (this.pid) return;
    this.isWanted = true;
    mkdirSync(join(this.launch.folder, 'run'), { recursive: true });
    for (const deadline = Date.now() + START_MS; ; await sleep(500)) {
      await this.launch.prepare?.();
      if (!this.isWanted) throw new Error(`${this.name} was stopped while it started`);
      if (await this.becomesReady(this.spawn(), deadline)) return;
      if (Date.now() > deadline || !this.launch.transientFailure?.test(this.log.tail())) break;
    }
    await this.kill();
    throw new Error(`${this.name} did not start. The end of ${this.log.path}:\n${this.log.tail()}`);
  }

  async stop(): Promise<void> {
    this.isWanted = false;
    const { child } = this;
    child?.kill(STOP_SIGNAL);
    const killTimer = setTimeout(() => killGroup(child?.pid), STOP_MS);
    await this.ended;
    clearTimeout(killTimer);
  }

  async kill(): Promise<void> {
    this.isWanted = false;
    killGroup(this.pid);
    await this.ended;
  }

  private async becomesReady(child: ChildProcess, deadline: number): Promise<boolean> {
    let isReady = false;
    const announced = new Promise((resolve) => child.once('message', () => resolve((isReady = true))));
    while (!isReady && this.child === child && Date.now() < deadline) {
      await Promise.race([announced, sleep(40)]);
      if (await this.launch.isReady?.().catch(() => false)) isReady = true;
    }
    if (!isReady || this.child !== child) return false;
    child.once('exit', (code, signal) => this.isWanted && this.emit('died', signal ?? `status ${code}`));
    return true;
  }

  private spawn(): ChildProcess {
    const { command, args, env, cwd, account } = this.launch;
    const output = this.log.open();
    // `detached` keeps the terminal's Ctrl-C from the child, so that children can be stopped in order.
    const child = spawn(command, args, {
      ...account,
      env: env ?? process.env,
      cwd,
      detached: true,
      stdio: ['ignore', output, output, this.launch.isReady ? 'ignore' : 'ipc'],
    });
    closeSync(output);
    child.on('error', () => undefined);
    if (!child.pid) throw new Error(`${this.name} did not start: ${command} cannot be run`);

    this.child = child;
    this.pidFile.claim(child.pid);
    const untie = tieToThisProcess(child.pid);
    this.ended = new Promise<void>((resolve) => {
      child.once('exit', () => {
        this.child = undefined;
        untie();
        // Elasticsearch's server is a child of the process that we start.
        killGroup(child.pid);
        this.pidFile.remove();
        resolve();
      });
    });
    return child;
  }
}
