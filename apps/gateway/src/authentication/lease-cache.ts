import { ApiError, type Caller, type SessionLease } from '#contracts';
import { Semaphore, withDeadline } from '#waiting';
import { LRUCache } from 'lru-cache';

export interface HeldLease {
  caller: Caller;
  /** `renewAt` and `endsAt` are on the monotonic clock. */
  renewAt: number;
  endsAt: number;
}

interface Lookup {
  lease: Promise<HeldLease>;
  /** The identities whose leases `iam` has recalled during this lookup; `undefined` stands for all. */
  recalled: Set<string | undefined>;
}

const MAX_SESSIONS = 20_000;
const MAX_CHARACTERS = 16 * 1024 * 1024;
const MAX_ATTEMPTS = 5;
const MAX_UNKNOWN_LOOKUPS = 32;

const tooManyTokens = () => new ApiError('OVERLOADED', 'Too many tokens are being checked');
const unconfirmed = () =>
  new ApiError('SERVICE_UNAVAILABLE', 'The session could not be confirmed in time', { service: 'iam' });

const QUEUE_DEADLINE = { ms: 10_000, error: tooManyTokens };
/** All requests with the same token share one lookup, so a lookup that hung would block them all. */
const LOOKUP_DEADLINE = { ms: 12_000, error: unconfirmed };

/** Caches the caller of each token, until its lease ends or `iam` recalls the lease after a change. */
export class LeaseCache {
  private readonly lookups = new Map<string, Lookup>();
  private readonly leases = new LRUCache<string, HeldLease>({
    max: MAX_SESSIONS,
    maxSize: MAX_CHARACTERS,
    sizeCalculation: ({ caller }) => JSON.stringify(caller).length,
  });
  /** The tokens that were valid at their last lookup. A recall does not remove them from here. */
  private readonly known = new LRUCache<string, true>({ max: MAX_SESSIONS });
  /** Limits lookups of unknown tokens, so that a flood of made-up ones cannot delay renewals in `iam`. */
  private readonly unknownLookups = new Semaphore(MAX_UNKNOWN_LOOKUPS, { patience: QUEUE_DEADLINE });
  private readonly waiting = { known: 0, unknown: 0 };

  /** Up to `maxWaiting` requests may wait on known tokens, and as many again on unknown ones. */
  constructor(
    private readonly ask: (token: string) => Promise<SessionLease>,
    private readonly maxWaiting: number,
    private readonly now = () => performance.now(),
  ) {}

  /** A lease in use is renewed in the background, so that a busy session never waits. */
  get(token: string): HeldLease | Promise<HeldLease> {
    const lease = this.leases.get(token);
    const now = this.now();
    if (!lease || now >= lease.endsAt) return this.waitFor(token);
    if (now >= lease.renewAt) {
      lease.renewAt = lease.endsAt;
      this.renew(token).catch(() => undefined);
    }
    return lease;
  }

  /** Concurrent calls for one token share one lookup. */
  renew(token: string): Promise<HeldLease> {
    const running = this.lookups.get(token);
    if (running) return running.lease;
    const recalled = new Set<string | undefined>();
    const lookUp = () => withDeadline(LOOKUP_DEADLINE, (signal) => this.lookUp(token, recalled, signal));
    const lease = (this.known.has(token) ? lookUp() : this.unknownLookups.run(lookUp))
      .catch((error: unknown) => {
        if (error instanceof ApiError && error.code === 'UNAUTHORIZED') this.known.delete(token);
        throw error;
      })
      .finally(() => this.lookups.delete(token));
    this.lookups.set(token, { lease, recalled });
    return lease;
  }

  drop(identityId: string | undefined): void {
    for (const { recalled } of this.lookups.values()) recalled.add(identityId);
    if (identityId === undefined) return this.leases.clear();
    const tokens = [...this.leases.entries()].filter(([, { caller }]) => caller.identityId === identityId);
    for (const [token] of tokens) this.leases.delete(token);
  }

  private async waitFor(token: string): Promise<HeldLease> {
    const kind = this.known.has(token) ? 'known' : 'unknown';
    if (this.waiting[kind] >= this.maxWaiting) throw tooManyTokens();
    this.waiting[kind]++;
    try {
      return await this.renew(token);
    } finally {
      this.waiting[kind]--;
    }
  }

  private async lookUp(token: string, recalled: Lookup['recalled'], signal: AbortSignal): Promise<HeldLease> {
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      recalled.clear();
      const askedAt = this.now();
      const { caller, leaseMs, isLast } = await this.ask(token);
      // After the deadline `recalled` is no longer updated, so a late answer must not be cached.
      signal.throwIfAborted();
      const endsAt = askedAt + leaseMs;
      // An answer that was under way during a recall, or took longer than its lease, may show old rights.
      if (recalled.has(undefined) || recalled.has(caller.identityId) || this.now() >= endsAt) continue;
      const lease = { caller, endsAt, renewAt: isLast ? endsAt : askedAt + leaseMs / 2 };
      this.leases.set(token, lease);
      this.known.set(token, true);
      return lease;
    }
    throw unconfirmed();
  }
}
