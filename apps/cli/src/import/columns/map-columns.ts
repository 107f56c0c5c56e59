import { namesIn, type Layout } from '../layouts/layout.js';
import { spreadOf } from '../layouts/spread-lines.js';
import type { ColumnChoice } from './column-choices.js';
import { HeaderIndex, headerKey, isUtcHeader, placesOf } from './header-keys.js';
import {
  BARE_AMOUNTS,
  BARE_TOTALS,
  GUESSED_NAMES,
  HEADER_NAMES,
  LOOSE_NAMES,
  moneyTargetOf,
  PLACE_NAMES,
} from './header-names.js';
import {
  emptyColumnError,
  missingColumnsError,
  twoColumnsError,
  unknownHeaderError,
} from './mapping-errors.js';
import type { Mapping, Source } from './mapping.js';
import {
  CHARGE_TARGETS,
  isDynamicTarget,
  LINE_DYNAMIC,
  MONEY_TARGETS,
  ORDER_DYNAMIC,
  REQUIRED_TARGETS,
} from './targets.js';

export interface Attempt {
  mapping: Mapping;
  /** Every required target has a column. */
  isComplete: boolean;
  /** Why these headers cannot be imported. It is made on demand, since most attempts are only ranked. */
  problem?: () => Error;
}

export interface Clues {
  choices: ColumnChoice[];
  layout: Layout | undefined;
  /** The columns that are known to hold no value. */
  empty?: ReadonlySet<number>;
}

/** Under a layout their columns go to the order's `dynamic` too, since a shop has more states than an order does. */
const STATE_TARGETS = ['orderState', 'cancelledAt', 'paidAt'];

/** Flags come first, then the layout, then the usual names. An empty column only gets what no other does. */
export function mapColumns(ownHeaders: string[], { choices, layout, empty = new Set() }: Clues): Attempt {
  const spread = layout && spreadOf(ownHeaders, layout);
  const mapper = new Mapper([...ownHeaders, ...(spread?.headers ?? [])], empty);
  for (const choice of choices) mapper.choose(choice);
  if (layout) mapper.follow(layout, spread?.consumed ?? []);
  for (const takesEmpty of [false, true]) mapper.recognise(layout, takesEmpty);

  const { sources, headers } = mapper;
  const has = (target: string) => sources.has(target) || layout?.defaults[target] !== undefined;
  const missing = REQUIRED_TARGETS.filter((targets) => !targets.some(has)).map(([target]) => target!);
  const problem =
    mapper.problem ??
    (missing.length > 0 ? () => missingColumnsError(ownHeaders, missing) : mapper.emptyRequirement());
  const kept = mapper.keptColumns(layout);
  const moneyLike = new Map([...kept.keys()].flatMap((at) => mapper.moneyTargetAt(at)));
  return {
    mapping: { headers, layout, spread, sources, kept, moneyLike },
    isComplete: missing.length === 0,
    problem,
  };
}

class Mapper {
  readonly sources = new Map<string, Source>();
  problem: Attempt['problem'];
  private readonly index: HeaderIndex;
  private readonly turnedOff = new Set<string>();
  /** The columns that are spoken for, and of those the ones that do not go to `dynamic`. */
  private readonly used = new Set<number>();
  private readonly consumed = new Set<number>();
  /** The layout names them, so they get no warning for being unused. */
  private readonly explained = new Set<number>();
  private plainAddress: string | undefined;

  constructor(
    readonly headers: string[],
    private readonly empty: ReadonlySet<number>,
  ) {
    this.index = new HeaderIndex(headers);
  }

  choose({ target, header }: ColumnChoice): void {
    if (header === '') return void this.turnedOff.add(target);
    const position = this.headers.includes(header) ? 0 : Number(/^#(\d+)$/.exec(header)?.[1]);
    const named = () => [this.index.find(header), placesOf(headerKey(header), this.index.keys)];
    const places =
      position >= 1 && position <= this.headers.length
        ? [position - 1]
        : named().find(({ length }) => length);
    if (places) this.assignOne(target, this.filledFirst(places), 'flag');
    else this.problem ??= () => unknownHeaderError(header, this.headers);
  }

  follow(layout: Layout, spreadColumns: number[]): void {
    // Money must not count twice, but a unit price counts only where the line has no total.
    const flagged = [...this.sources].flatMap(([target, { columns }]) =>
      MONEY_TARGETS.includes(target) && target !== 'unitPrice' ? columns : [],
    );
    for (const [target, declared] of Object.entries(layout.columns)) {
      const columns = namesIn(declared)
        .flatMap((name) => this.index.find(name).slice(0, 1))
        .filter((at) => !flagged.includes(at));
      for (const at of columns) this.explained.add(at);
      if (columns.length === 0 || !this.isFree(target)) continue;
      const takesAll = typeof declared === 'object' && 'all' in declared;
      this.assign(target, { columns, takesAll, origin: 'layout' });
      const ownWord = ORDER_DYNAMIC + this.headers[columns[0]!];
      if (STATE_TARGETS.includes(target) && !layout.verbatim && this.isFree(ownWord)) {
        this.assign(ownWord, { columns: columns.slice(0, 1), origin: 'layout' });
      }
    }
    const placesOfAll = (patterns: string[]) => patterns.flatMap((pattern) => this.index.matching(pattern));
    for (const at of placesOfAll(layout.optional)) this.consumed.delete(at);
    for (const at of placesOfAll(layout.keep)) this.explained.add(at);
    for (const at of [...placesOfAll(layout.drop), ...spreadColumns]) this.consumed.add(at);
    for (const at of [...this.explained, ...this.consumed]) this.used.add(at);
  }

  recognise(layout: Layout | undefined, takesEmpty: boolean): void {
    const { keys } = this.index;
    const present = new Set(keys);
    const isOpen = (at: number) => !this.used.has(at) && (takesEmpty || !this.empty.has(at));
    const open = (names: string[]) =>
      names.filter((name) => present.has(name)).map((name) => placesOf(name, keys).filter(isOpen));
    const take = (target: string, names: string[]) => {
      const [first, ...others] = open(names).filter(({ length }) => length > 0);
      if (!first || !this.isFree(target)) return;
      this.assignOne(target, first, 'name');
      if (target === 'productNumber') this.sources.get(target)!.columns.push(...others.flat());
    };

    for (const [at, header] of this.headers.entries()) {
      if (isDynamicTarget(header) && this.isFree(header) && isOpen(at)) this.assignOne(header, [at], 'name');
    }
    const hasPrice = this.sources.has('unitPrice') || this.sources.has('lineTotal');
    for (const [target, names] of HEADER_NAMES) {
      // A layout knows its money better than a name does.
      if (!layout || !MONEY_TARGETS.includes(target) || (target === 'unitPrice' && !hasPrice))
        take(target, names);
    }
    if (layout) return;

    const hasPlace = (address: string, origins = ['flag', 'name']) =>
      ['addressLine1', 'city', 'postalCode'].some((key) =>
        origins.includes(this.sources.get(`${address}.${key}`)?.origin ?? ''),
      );
    // Beside headers that say "shipping", a plain "City" belongs to the other address.
    const address = (this.plainAddress ??= hasPlace('deliveryAddress', ['name'])
      ? 'invoiceAddress'
      : 'deliveryAddress');
    for (const [key, names] of PLACE_NAMES) take(`${address}.${key}`, names);
    const owner = [address, 'deliveryAddress'].find((each) => hasPlace(each));
    if (owner) take(`${owner}.countryCode`, ['country']);
    if (owner) take(`${owner}.state`, ['state', 'province']);
    take('channelKey', ['country']);
    for (const [name, targets] of LOOSE_NAMES)
      take(targets.find((target) => this.isFree(target)) ?? targets[0]!, [name]);
    if (!takesEmpty) this.guess((names) => open(names).flat());
  }

  private guess(open: (names: string[]) => number[]): void {
    const take = (target: string, columns: number[]) => {
      // A file that has a discount or tax in two forms would get it twice.
      const kind = CHARGE_TARGETS[target]?.[0];
      const isRepeat = kind && [...this.sources.keys()].some((other) => CHARGE_TARGETS[other]?.[0] === kind);
      if (columns.length === 0 || !this.isFree(target) || isRepeat) return;
      const takesAll = target === 'orderState';
      this.assign(target, { columns: takesAll ? columns : columns.slice(0, 1), takesAll, origin: 'guess' });
    };
    for (const [target, names] of GUESSED_NAMES) {
      take(target, target === 'createdTime' ? this.timesForDate(open(names)) : open(names));
    }
    // Which total such a column holds is settled later, from its values.
    const bare = () => open([...BARE_TOTALS, ...BARE_AMOUNTS]);
    if (!this.sources.has('unitPrice') || !this.isFree('orderTotal')) take('lineTotal', bare());
    take('orderTotal', bare());
  }

  /** A date in UTC goes with a time in UTC, and a local date with a local time if there is one. */
  private timesForDate(times: number[]): number[] {
    const [dateAt] = this.sources.get('createdAt')?.columns ?? [];
    if (dateAt === undefined) return [];
    const isUtc = (at: number) => isUtcHeader(this.headers[at]!);
    const alike = times.filter((at) => isUtc(at) === isUtc(dateAt));
    return alike.length > 0 || isUtc(dateAt) ? alike : times;
  }

  emptyRequirement(): Attempt['problem'] {
    for (const targets of REQUIRED_TARGETS) {
      const sources = targets.flatMap((target) => this.sources.get(target) ?? []);
      const columns = sources.flatMap((source) => source.columns);
      if (columns.length === 0 || sources.some(({ origin }) => origin === 'layout')) continue;
      if (!columns.every((at) => this.empty.has(at))) continue;
      return () => emptyColumnError(targets[0]!, this.headers[columns[0]!]!, this.headers);
    }
    return undefined;
  }

  keptColumns(layout: Layout | undefined): Map<number, string> {
    const kept = new Map<number, string>();
    const taken = new Set([...this.sources.keys(), ...this.turnedOff]);
    for (const [at, header] of this.headers.entries()) {
      if (this.consumed.has(at)) continue;
      let key = (layout ? header.replace(/[ _#]*\{n\}/, '') : header) || `column${at + 1}`;
      while (taken.has(LINE_DYNAMIC + key)) key += `_${at + 1}`;
      taken.add(LINE_DYNAMIC + key);
      kept.set(at, key);
    }
    return kept;
  }

  moneyTargetAt(at: number): [number, string][] {
    const target = this.explained.has(at) ? undefined : moneyTargetOf(this.index.keys[at]!);
    return target === undefined || this.turnedOff.has(target) ? [] : [[at, target]];
  }

  private isFree(target: string): boolean {
    return !this.sources.has(target) && !this.turnedOff.has(target);
  }

  private filledFirst(places: number[]): number[] {
    const filled = places.filter((at) => !this.empty.has(at));
    return filled.length > 0 ? filled : places;
  }

  private assignOne(target: string, [first, second]: number[], origin: Source['origin']): void {
    if (second !== undefined && !this.empty.has(second)) {
      this.problem ??= () => twoColumnsError(target, this.headers, first!, second);
    }
    this.assign(target, { columns: [first!], origin });
  }

  /** A column that only stands in for another is kept in `dynamic` too, so that its values are not lost. */
  private assign(target: string, source: Source): void {
    const { columns, takesAll, origin } = source;
    this.sources.set(target, source);
    for (const at of columns) this.used.add(at);
    if (origin === 'guess') return;
    // A copy of an address there would be readable by someone who may not read the address.
    const isAddress = target.includes('Address.');
    for (const at of takesAll || isAddress ? columns : columns.slice(0, 1)) this.consumed.add(at);
  }
}
