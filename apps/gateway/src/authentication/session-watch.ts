import type { Caller } from '#contracts';
import type { HeldLease, LeaseCache } from './lease-cache.js';

const RECHECK_MS = 1500;

/** Keeps a long request's lease alive, and reports once if its session ends or its rights change. */
export class SessionWatch {
  private renewal?: NodeJS.Timeout;
  private deadline?: NodeJS.Timeout;
  private isStopped = false;
  private confirmed?: HeldLease;

  constructor(
    private readonly leases: LeaseCache,
    private readonly token: string,
    readonly caller: Caller,
    private readonly onEnded: (refusal?: unknown) => void,
    private readonly onStopped: () => void,
  ) {
    void this.holds();
  }

  /** Ask before sending data. A recall drops the lease at once, but ends the watch only after a lookup. */
  async holds(): Promise<boolean> {
    const lease = this.leases.get(this.token);
    if (lease !== this.confirmed) await this.confirm(lease);
    return !this.isStopped;
  }

  /** Looks the session up again, and ends the watch unless it is confirmed unchanged within `RECHECK_MS`. */
  recheck(): void {
    clearTimeout(this.renewal);
    clearTimeout(this.deadline);
    this.deadline = setTimeout(() => this.end(), RECHECK_MS).unref();
    void this.confirm(this.leases.renew(this.token));
  }

  stop(): void {
    this.isStopped = true;
    this.onStopped();
    clearTimeout(this.renewal);
    clearTimeout(this.deadline);
  }

  private async confirm(pending: HeldLease | Promise<HeldLease>): Promise<void> {
    const lease = await Promise.resolve(pending).catch((refusal: unknown) => this.end(refusal));
    if (!lease || this.isStopped) return;
    if (JSON.stringify(lease.caller) !== JSON.stringify(this.caller)) return this.end();

    this.confirmed = lease;
    const at = (time: number, act: () => void) =>
      setTimeout(act, Math.max(1, time - performance.now())).unref();
    clearTimeout(this.renewal);
    clearTimeout(this.deadline);
    this.renewal = at(lease.renewAt, () => void this.confirm(this.leases.renew(this.token)));
    this.deadline = at(lease.endsAt + RECHECK_MS / 2, () => this.end());
  }

  private end(refusal?: unknown): void {
    if (this.isStopped) return;
    this.stop();
    this.onEnded(refusal);
  }
}
