import { currentCaller, type CallerKey } from './current-caller.js';
import { withDeadline, type Deadline } from './deadline.js';

interface Waiter {
  weight: number;
  admit(): void;
}

export interface SemaphoreOptions {
  /** The most that one caller may hold. By default that is all. */
  share?: number;
  /** How long a waiter waits. By default, until its signal aborts. */
  patience?: Omit<Deadline, 'signal'>;
  /** The most weight that may wait, and the refusal for more. By default any may. */
  backlog?: { weight: number; error: () => unknown };
}

/**
 * Shares out a capacity by weight, fairly among callers. Each caller's waiters are served in order, and the caller
 * who holds the least goes first. A share shrinks with what is free, so a few busy callers together still leave
 * some for the next: of 8 places with a share of 4, the first gets 4, the second 2 and the third 1.
 */
export class Semaphore {
  private readonly queues = new Map<CallerKey, Set<Waiter>>();
  private readonly held = new Map<CallerKey, number>();
  private free: number;
  private waiters = 0;
  private waitingWeight = 0;

  constructor(
    readonly capacity: number,
    private readonly options: SemaphoreOptions = {},
  ) {
    this.free = capacity;
  }

  get waiting(): number {
    return this.waiters;
  }

  get isIdle(): boolean {
    return this.free === this.capacity;
  }

  get isFull(): boolean {
    return this.free === 0;
  }

  isWithinShare(caller: CallerKey): boolean {
    const { share = this.capacity } = this.options;
    return this.heldBy(caller) * (this.capacity - share) < this.free * share;
  }

  /** Always 0 for background work, which has no caller and so no limit on its share. */
  heldBy(caller: CallerKey): number {
    return this.held.get(caller) ?? 0;
  }

  /**
   * Runs `work` for the current caller. Work that outweighs the capacity runs alone. Once it has started, the signal
   * has no effect.
   */
  async run<Result>(work: () => Promise<Result>, signal?: AbortSignal, wanted = 1): Promise<Result> {
    signal?.throwIfAborted();
    const caller = currentCaller();
    const weight = Math.min(wanted, this.capacity);
    if (this.waiters > 0 || !this.tryTake(weight, caller)) {
      const { backlog } = this.options;
      if (backlog && this.waiters > 0 && this.waitingWeight + wanted > backlog.weight) throw backlog.error();
      this.waitingWeight += wanted;
      await this.take(weight, signal, caller).finally(() => (this.waitingWeight -= wanted));
    }
    try {
      return await work();
    } finally {
      this.giveBack(weight, caller);
    }
  }

  /** Takes the weight if it is available now, ahead of any waiters. */
  tryTake(weight: number, caller?: CallerKey): boolean {
    if (weight > this.free || !this.isWithinShare(caller)) return false;
    this.count(weight, caller);
    return true;
  }

  take(weight: number, signal?: AbortSignal, caller?: CallerKey): Promise<void> {
    const { patience } = this.options;
    if (!patience) return this.queue(weight, signal, caller);
    let turn: Promise<void> | undefined;
    // The outcome of `turn` decides, since the capacity may be granted just as the deadline passes.
    return withDeadline(
      { ...patience, signal },
      (ending) => (turn = this.queue(weight, ending, caller)),
    ).catch(() => turn ?? signal?.throwIfAborted());
  }

  /** Takes the weight at once, even beyond the share and the capacity. For work that cannot be refused. */
  takeAnyway(weight: number, caller?: CallerKey): void {
    this.count(weight, caller);
  }

  giveBack(weight: number, caller?: CallerKey): void {
    this.count(-weight, caller);
    this.admitNext();
  }

  private async queue(weight: number, signal: AbortSignal | undefined, caller: CallerKey): Promise<void> {
    signal?.throwIfAborted();
    const { promise: turn, resolve: admit, reject } = Promise.withResolvers<void>();
    const waiter = { weight, admit };
    const leave = () => {
      if (!this.dequeue(waiter, caller)) return;
      reject(signal?.reason);
      this.admitNext();
    };
    signal?.addEventListener('abort', leave);
    this.queues.set(caller, (this.queues.get(caller) ?? new Set<Waiter>()).add(waiter));
    this.waiters++;
    this.admitNext();
    await turn.finally(() => signal?.removeEventListener('abort', leave));
  }

  private admitNext(): void {
    while (this.waiters > 0) {
      const [caller, queue] = this.queues
        .entries()
        .reduce((least, each) => (this.heldBy(each[0]) < this.heldBy(least[0]) ? each : least));
      const waiter = queue.values().next().value!;
      if (!this.tryTake(waiter.weight, caller)) return;
      this.dequeue(waiter, caller);
      // To the back of the line, so that callers who hold as much take turns.
      if (this.queues.delete(caller)) this.queues.set(caller, queue);
      waiter.admit();
    }
  }

  private dequeue(waiter: Waiter, caller: CallerKey): boolean {
    const queue = this.queues.get(caller);
    if (!queue?.delete(waiter)) return false;
    if (queue.size === 0) this.queues.delete(caller);
    this.waiters--;
    return true;
  }

  private count(weight: number, caller: CallerKey): void {
    this.free -= weight;
    if (caller === undefined) return;
    const held = this.heldBy(caller) + weight;
    if (held > 0) this.held.set(caller, held);
    else this.held.delete(caller);
  }
}
