import { HeaderIndex } from '../targets/header-keys.js';
import { twoColumnsError } from './mapping-errors.js';
import type { Level, Source } from './mapping.js';

/** A mapping while it is being made. */
export class Assignments {
  readonly index: HeaderIndex;
  readonly sources = new Map<string, Source>();
  /** Targets that the user wants no column for. */
  readonly turnedOff = new Set<string>();
  /** Columns that are no longer available to a target. */
  readonly used = new Set<number>();
  /** The used columns that are not also copied to `dynamic`. */
  readonly consumed = new Set<number>();
  /** Columns that the layout names. They get no warning for being unused. */
  readonly explained = new Set<number>();
  /** The first reason why these headers cannot be imported. */
  problem: (() => Error) | undefined;

  constructor(
    readonly headers: string[],
    /** The columns that are known to hold no value. */
    readonly empty: ReadonlySet<number>,
    readonly levels: ReadonlyMap<string, Level>,
  ) {
    this.index = new HeaderIndex(headers);
  }

  isFree(target: string): boolean {
    return !this.sources.has(target) && !this.turnedOff.has(target);
  }

  /** Assigns the one column among `places` that has values. Two with values are a problem. */
  assignOne(target: string, places: number[], origin: Source['origin']): void {
    const [first = places[0]!, second] = places.filter((at) => !this.empty.has(at));
    if (second !== undefined) this.problem ??= () => twoColumnsError(target, this.headers, first, second);
    this.assign(target, { columns: [first], origin });
  }

  /** Guessed and fallback columns are also kept in `dynamic`, so that no value is lost. */
  assign(target: string, source: Source): void {
    const { columns, takesAll, origin } = source;
    this.sources.set(target, source);
    for (const at of columns) this.used.add(at);
    if (origin === 'guess') return;
    // Addresses are never copied: `dynamic` may be readable by someone who may not read the address.
    const isAddress = target.includes('Address.');
    for (const at of takesAll || isAddress ? columns : columns.slice(0, 1)) this.consumed.add(at);
  }
}
