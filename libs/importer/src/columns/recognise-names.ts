import { isUtcHeader, placesOf } from '../targets/header-keys.js';
import {
  BARE_AMOUNTS,
  BARE_TOTALS,
  GUESSED_NAMES,
  HEADER_NAMES,
  LOOSE_NAMES,
  PLACE_NAMES,
} from '../targets/header-names.js';
import { CHARGE_TARGETS, isDynamicTarget, MONEY_TARGETS } from '../targets/targets.js';
import type { Assignments } from './assignments.js';
import type { Level } from './mapping.js';

/** Maps the remaining targets by well-known header names. Empty columns are tried last. */
export function recogniseNames(assignments: Assignments, hasLayout: boolean): void {
  const [filled, all] = [new NameMatcher(assignments, false), new NameMatcher(assignments, true)];
  filled.takeUsual(hasLayout);
  if (hasLayout) return all.takeUsual(hasLayout);

  // Beside headers that say "shipping", a plain "City" belongs to the other address.
  const address = hasPlace(assignments, 'deliveryAddress', ['name']) ? 'invoiceAddress' : 'deliveryAddress';
  filled.takeLoose(address);
  filled.guess();
  all.takeUsual(hasLayout);
  all.takeLoose(address);
}

function hasPlace({ sources }: Assignments, address: string, origins = ['flag', 'name']): boolean {
  return ['addressLine1', 'city', 'postalCode'].some((key) =>
    origins.includes(sources.get(`${address}.${key}`)?.origin ?? ''),
  );
}

class NameMatcher {
  private readonly present: Set<string>;

  constructor(
    private readonly assignments: Assignments,
    private readonly takesEmpty: boolean,
  ) {
    this.present = new Set(assignments.index.keys);
  }

  takeUsual(hasLayout: boolean): void {
    const { assignments } = this;
    for (const [at, header] of assignments.headers.entries()) {
      if (isDynamicTarget(header) && assignments.isFree(header) && this.isOpen(at))
        assignments.assignOne(header, [at], 'name');
    }
    const hasPrice = assignments.sources.has('unitPrice') || assignments.sources.has('lineTotal');
    for (const [target, names] of HEADER_NAMES) {
      // Under a layout, money columns are not matched by name, except for a missing price.
      const isLeftToLayout =
        hasLayout && MONEY_TARGETS.includes(target) && (target !== 'unitPrice' || hasPrice);
      if (!isLeftToLayout) this.take(target, names);
    }
  }

  takeLoose(plainAddress: string): void {
    const { assignments } = this;
    for (const [key, names] of PLACE_NAMES) this.take(`${plainAddress}.${key}`, names);
    const owner = [plainAddress, 'deliveryAddress'].find((each) => hasPlace(assignments, each));
    if (owner) {
      this.take(`${owner}.countryCode`, ['country']);
      this.take(`${owner}.state`, ['state', 'province']);
    }
    this.take('channelKey', ['country']);
    for (const [name, targets] of LOOSE_NAMES) {
      const target = targets.find((each) => assignments.isFree(each));
      if (target) this.take(target, [name]);
    }
  }

  guess(): void {
    const { assignments } = this;
    for (const [target, names] of GUESSED_NAMES) {
      const columns = this.open(names).flat();
      this.takeGuess(target, target === 'createdTime' ? this.timesForDate(columns) : columns);
    }
    // Which total such a column holds is settled later, from its values.
    const { headers, levels, sources } = assignments;
    const open = (names: string[], notAt: Level) =>
      this.open(names)
        .flat()
        .filter((at) => levels.get(headers[at]!) !== notAt);
    const totals = [...BARE_TOTALS, ...BARE_AMOUNTS];
    if (!sources.has('unitPrice'))
      this.takeGuess('lineTotal', open([...BARE_AMOUNTS, ...BARE_TOTALS], 'order'));
    const orderTotals = totals.filter((name) => name !== 'subtotal');
    this.takeGuess('orderTotal', open(orderTotals, 'line'));
    this.takeGuess('lineTotal', open(totals, 'order'));
  }

  private isOpen(at: number): boolean {
    return !this.assignments.used.has(at) && (this.takesEmpty || !this.assignments.empty.has(at));
  }

  /** The unused columns with each of these names, grouped by name. */
  private open(names: string[]): number[][] {
    return names
      .filter((name) => this.present.has(name))
      .map((name) => placesOf(name, this.assignments.index.keys).filter((at) => this.isOpen(at)))
      .filter(({ length }) => length > 0);
  }

  private take(target: string, names: string[]): void {
    const { assignments } = this;
    const [first, ...others] = this.open(names);
    if (!first || !assignments.isFree(target)) return;
    assignments.assignOne(target, first, 'name');
    if (target === 'productNumber') assignments.sources.get(target)!.columns.push(...others.flat());
  }

  private takeGuess(target: string, columns: number[]): void {
    const { assignments } = this;
    // A file that has a discount or tax in two forms would get it twice.
    const kind = CHARGE_TARGETS[target]?.[0];
    const isRepeat =
      kind && [...assignments.sources.keys()].some((other) => CHARGE_TARGETS[other]?.[0] === kind);
    if (columns.length === 0 || !assignments.isFree(target) || isRepeat) return;
    const takesAll = target === 'orderState';
    assignments.assign(target, {
      columns: takesAll ? columns : columns.slice(0, 1),
      takesAll,
      origin: 'guess',
    });
  }

  /** A date in UTC goes with a time in UTC, and a local date with a local time if there is one. */
  private timesForDate(times: number[]): number[] {
    const { sources, headers } = this.assignments;
    const [dateAt] = sources.get('createdAt')?.columns ?? [];
    if (dateAt === undefined) return [];
    const isUtc = (at: number) => isUtcHeader(headers[at]!);
    const alike = times.filter((at) => isUtc(at) === isUtc(dateAt));
    return alike.length > 0 || isUtc(dateAt) ? alike : times;
  }
}
