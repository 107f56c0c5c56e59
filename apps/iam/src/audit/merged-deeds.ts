import type { Author, Deed } from '#contracts';
import type { Logger } from '#service';
import { ThrottledWarnings } from '#waiting';

const WINDOW_MS = 60_000;
const KINDS_PER_SOURCE = 10;
const MAX_KINDS = 300;
const MAX_OVERFLOWS = 100;

interface Tally {
  author: Author;
  deed: Deed;
  /** How many have not been written yet. */
  count: number;
}

/**
 * Writes audit entries for what anybody can cause at will, so few that a flood cannot fill the disk. The first deed of a
 * kind is written at once. Its repeats, and kinds past the limits, are counted and written at the end of the minute.
 */
export class MergedDeeds {
  private readonly kindsBySource = new Map<string, Map<string, Tally>>();
  private readonly overflows = new Map<string, Tally>();
  private kindCount = 0;
  private timer?: NodeJS.Timeout;
  private readonly warnings: ThrottledWarnings;

  constructor(
    private readonly write: (author: Author, deed: Deed) => Promise<unknown>,
    log: Logger,
  ) {
    this.warnings = new ThrottledWarnings(log);
  }

  /** `source` is an identity or an address, and `kind` is equal for deeds that may be merged. It never throws. */
  async add(source: string, kind: string, author: Author, deed: Deed, count = 1): Promise<void> {
    this.timer ??= setTimeout(() => void this.flush(), WINDOW_MS).unref();
    const kinds = this.kindsBySource.get(source) ?? new Map<string, Tally>();
    const known = kinds.get(kind);
    if (known) return void (known.count += count);
    if (kinds.size >= KINDS_PER_SOURCE || this.kindCount >= MAX_KINDS)
      return void (this.overflowOf(source, author, deed).count += count);

    const tally = { author, deed, count: count - 1 };
    this.kindCount++;
    this.kindsBySource.set(source, kinds.set(kind, tally));
    if (!(await this.tryWriting(author, deed))) tally.count++;
  }

  /** Writes what has been counted, and begins a new minute. */
  async flush(): Promise<void> {
    const tallies = [...this.kindsBySource.values(), this.overflows].flatMap((each) => [...each.values()]);
    clearTimeout(this.timer);
    [this.timer, this.kindCount] = [undefined, 0];
    this.kindsBySource.clear();
    this.overflows.clear();
    for (const { author, deed, count } of tallies.filter((tally) => tally.count > 0))
      if (!(await this.tryWriting(author, { ...deed, details: { ...deed.details, count } }))) return;
  }

  private overflowOf(source: string, author: Author, { action, outcome }: Deed): Tally {
    const hasOwn = this.overflows.has(source) || this.overflows.size < MAX_OVERFLOWS;
    const key = hasOwn ? source : '';
    const deed = { action, outcome, resource: null };
    if (!this.overflows.has(key))
      this.overflows.set(key, { author: hasOwn ? author : { caller: null }, deed, count: 0 });
    return this.overflows.get(key)!;
  }

  private async tryWriting(author: Author, deed: Deed): Promise<boolean> {
    try {
      await this.write(author, deed);
      return true;
    } catch (error) {
      this.warnings.warn({ err: error, action: deed.action }, 'An audit entry could not be stored');
      return false;
    }
  }
}
