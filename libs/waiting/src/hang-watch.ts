const TICK_MS = 500;
const QUIET_MS = 2000;
/** The slowest link that large messages are given time for. */
const BYTES_PER_MS = 1000;

export interface Watched {
  /** All that has been sent and received so far, where that can be known. */
  readonly bytesMoved?: number;
}

interface Quiet {
  bytesMoved: number;
  /** Infinite while it is being examined. */
  remainingMs: number;
}

/**
 * Helps to tell slow work from a server that has stopped answering without closing its connections. Items that have
 * been quiet for two seconds go to `examine`, which must check the server and end those that hang.
 */
export class HangWatch<Item extends Watched> {
  private readonly items = new Map<Item, Quiet>();
  private clock?: NodeJS.Timeout;

  constructor(private readonly examine: (quiet: Item[]) => Promise<void>) {}

  get watched(): Iterable<Item> {
    return this.items.keys();
  }

  add(item: Item): void {
    this.items.set(item, { bytesMoved: item.bytesMoved ?? 0, remainingMs: QUIET_MS });
    this.clock ??= setInterval(() => this.tick(), TICK_MS).unref();
  }

  delete(item: Item): void {
    this.items.delete(item);
  }

  /** Time is counted in ticks, so that a stall of this process is not blamed on the server. */
  private tick(): void {
    if (this.items.size === 0) this.clock = void clearInterval(this.clock);
    const due = new Map<Item, Quiet>();
    for (const [item, quiet] of this.items) {
      const moved = (item.bytesMoved ?? 0) - quiet.bytesMoved;
      quiet.bytesMoved += moved;
      if (moved > 0) quiet.remainingMs = QUIET_MS + Math.floor(moved / BYTES_PER_MS);
      if ((quiet.remainingMs -= TICK_MS) > 0) continue;
      quiet.remainingMs = Infinity;
      due.set(item, quiet);
    }
    if (due.size === 0) return;
    const resume = () => {
      for (const quiet of due.values()) if (quiet.remainingMs === Infinity) quiet.remainingMs = QUIET_MS;
    };
    this.examine([...due.keys()]).then(resume, resume);
  }
}
