import { HeaderIndex } from '../targets/header-keys.js';
import { twoColumnsError } from './mapping-errors.js';
import type { Level, Source } from './mapping.js';

/** A mapping while it is being made. */
export class Assignments {
  readonly index: HeaderIndex;
  readonly sources = new Map<string, Source>();
  /** Targets that the user wants no column for. */
  readonly turnedOff = new Set<string>();
  /** The columns that are spoken for. */
  readonly used = new Set<number>();
  /** Those of them that do not go to `dynamic` as well. */
  readonly consumed = new Set<number>();
  /** The layout names them, so they get no warning for being unused. */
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

  /** Of columns with one name, only one may have values. */
  assignOne(target: string, places: number[], origin: Source['origin']): void {
    const [first = places[0]!, second] = places.filter((at) => !this.empty.has(at));
    if (second !== undefined) this.problem ??= () => twoColumnsError(target, this.headers, first, second);
    this.assign(target, { columns: [first], origin });
  }

  /** A column that is guessed, or only stands in for another, is kept in `dynamic` too, so that no value is lost. */
  assign(target: string, source: Source): void {
    const { columns, takesAll, origin } = source;
    this.sources.set(target, source);
    for (const at of columns) this.used.add(at);
    if (origin === 'guess') return;
    // A copy of an address there would be readable by someone who may not read the address.
    const isAddress = target.includes('Address.');
    for (const at of takesAll || isAddress ? columns : columns.slice(0, 1)) this.consumed.add(at);
  }
}
