import type { ManagedProcess } from '#processes';
import { setTimeout as sleep } from 'node:timers/promises';
import { say } from './say.js';

const SLOW_START_MS = 20_000;
const HINT_MS = 2000;
const WAITING = /(?<="msg":")Waiting for [^"]+/g;
const STEADY_MS = 30_000;
const MAX_PAUSE_MS = 10_000;

/** Starts processes in tiers, restarts any that dies, and stops the tiers in reverse order. */
export class Supervisor {
  private readonly tiers: ManagedProcess[][] = [];
  private readonly logKeeping = setInterval(() => this.rotateLogs(), 60_000).unref();
  private readonly said = new Set<string>();
  private isStopping = false;

  /** Resolves when all of the tier are ready. */
  async start(tier: ManagedProcess[]): Promise<void> {
    if (this.isStopping) throw new Error('Ordna is stopping');
    this.tiers.unshift(tier);
    await Promise.all(tier.map((member) => this.supervise(member)));
  }

  /** For `npm run dev`, which has changed the code of these members. */
  async restart(names: readonly string[]): Promise<void> {
    const restartOne = async (member: ManagedProcess) => {
      await member.stop();
      if (!this.isStopping) await member.start();
      say(`${member.name} is running the new code`);
    };
    const members = this.tiers.flat().filter(({ name }) => names.includes(name));
    await Promise.all(
      members.map((member) => restartOne(member).catch(({ message }: Error) => say(message))),
    );
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    clearInterval(this.logKeeping);
    for (const tier of this.tiers) await Promise.all(tier.map((member) => member.stop()));
  }

  private async supervise(member: ManagedProcess): Promise<void> {
    await this.startAndExplain(member);

    let [pauseMs, startedAt] = [0, 0];
    const restart = async (how: string) => {
      if (this.isStopping) return;
      say(`${member.name} ended (${how}) and is started again. See ${member.log.path}`);
      pauseMs = Date.now() - startedAt > STEADY_MS ? 100 : Math.min(pauseMs * 2, MAX_PAUSE_MS);
      await sleep(pauseMs);
      if (this.isStopping) return;
      startedAt = Date.now();
      member.start().catch(() => restart('while starting'));
    };
    member.on('died', (how) => void restart(how));
  }

  /** Starts a process, and prints what its log says it is waiting for. */
  private async startAndExplain(member: ManagedProcess): Promise<void> {
    const slowAt = Date.now() + SLOW_START_MS;
    const hints = setInterval(() => {
      const reason = member.pid && member.log.tail().match(WAITING)?.at(-1);
      const slow = Date.now() > slowAt && `Still waiting for ${member.name}. See ${member.log.path}`;
      const hint = reason || slow;
      if (!hint || this.said.has(hint)) return;
      this.said.add(hint);
      say(hint);
    }, HINT_MS);
    await member.start().finally(() => clearInterval(hints));
  }

  private rotateLogs(): void {
    for (const { log } of this.tiers.flat()) {
      try {
        log.rotateIfLarge();
      } catch (error) {
        say(`${log.path} could not be rotated: ${String(error)}`);
      }
    }
  }
}
