import { didYouMean, quoted } from '#contracts';
import { LRUCache } from 'lru-cache';
import { errorAt } from '../request/errors.js';

export const DAY_MS = 86_400_000;
/** No zone has kept an offset for a shorter time, so probes this far apart miss no change. */
const PROBE_MS = 5 * DAY_MS;

/** The runtime also takes offsets, and guesses at abbreviations: to it, BST is the time of Bangladesh. */
const NO_IANA_NAME = /^[^a-z]|^(?!UTC|UCT|GMT|[CEMW]ET|[EHM]ST|PRC|RO[CK])[a-z]{3}$/i;

/** From the instant `from` on, clocks are `offset` ahead of UTC. Both are in milliseconds. */
export interface OffsetSpan {
  from: number;
  offset: number;
}

/**
 * A zone's offsets, from the runtime's data. PostgreSQL's own data is never used, since it may lack the zone or be of
 * another age, and groups would then disagree with filters.
 */
export class TimeZone {
  private static readonly known = new LRUCache<string, TimeZone>({ max: 1000 });
  static readonly UTC = new TimeZone();

  /** The format is read directly, which is several times as fast as asking luxon for an offset. */
  private constructor(private readonly format?: Intl.DateTimeFormat) {}

  static named(name: string, place: string): TimeZone {
    const key = name.toLowerCase();
    let zone = TimeZone.known.get(key);
    if (zone) return zone;
    const format = offsetFormat(name);
    if (!format) {
      const hint = didYouMean(name, name.includes('/') ? Intl.supportedValuesOf('timeZone') : []);
      const message = `There is no time zone ${quoted(name)}.${hint || ' Use an IANA name, such as Europe/London.'}`;
      throw errorAt('INVALID_QUERY', place, message);
    }
    zone = format.resolvedOptions().timeZone === 'UTC' ? TimeZone.UTC : new TimeZone(format);
    TimeZone.known.set(key, zone);
    return zone;
  }

  offsetAt(instant: number): number {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT([-+])(\d+):(\d+)(?::(\d+))?/.exec(this.format?.format(instant) ?? '') ?? [];
    return (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) * (sign === '-' ? -1000 : 1000);
  }

  /** The offset at `start`, and each change until `end`. Both are whole seconds. */
  spansBetween(start: number, end: number): OffsetSpan[] {
    const spans = [{ from: start, offset: this.offsetAt(start) }];
    for (let at = start; at < end;) {
      const { offset } = spans.at(-1)!;
      let next = Math.min(at + PROBE_MS, end);
      if (this.offsetAt(next) !== offset) {
        while (next - at > 1000) {
          const middle = at + Math.floor((next - at) / 2000) * 1000;
          if (this.offsetAt(middle) === offset) at = middle;
          else next = middle;
        }
        spans.push({ from: next, offset: this.offsetAt(next) });
      }
      at = next;
    }
    return spans;
  }
}

function offsetFormat(timeZone: string): Intl.DateTimeFormat | undefined {
  if (NO_IANA_NAME.test(timeZone)) return undefined;
  try {
    return new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset', weekday: 'narrow' });
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
