import type { Connection, ExactNumber, Group, Query } from '#client';
import { DAY_MS, dayOf, daysAfter, periodConditions, TIME_ZONE, type Period } from '../listing/period.js';
import type { Viewer } from '../session/viewer.js';

export interface Figure {
  /** The day, month, channel or state. */
  key: string | null;
  /** Undefined for a viewer who may not read currencies. */
  currency: string | null | undefined;
  count: number;
  revenue: ExactNumber | null | undefined;
}

export type Answer = Partial<Record<'kept' | 'all', Connection<unknown>>>;
export type Unit = 'day' | 'month';

const MAX_GROUPS = 10_000;
const MAX_DAYS = 370;

export const seesRevenue = (viewer: Viewer) =>
  viewer.readable('order', ['orderTotal', 'currencyCode']).length === 2;

export function unitFor({ from, to = dayOf(new Date()) }: Period): Unit {
  return from && Date.parse(to) - Date.parse(from) < MAX_DAYS * DAY_MS ? 'day' : 'month';
}

/** A cancelled order keeps its total, so it is left out of all but the figures by state. */
export function overviewQueries(viewer: Viewer, period: Period): Query[] {
  const reads = (field: string) => viewer.reads('order', field);
  const by = (...fields: string[]) => ({
    by: [...fields, ...viewer.readable('order', ['currencyCode'])],
    sum: seesRevenue(viewer) ? ['orderTotal'] : undefined,
    limit: MAX_GROUPS,
  });
  const root = (...conditions: string[]) => ({
    edge: 'orders',
    limit: 0,
    timeZone: TIME_ZONE,
    filter: [...periodConditions(period), ...conditions].join(' and ') || undefined,
  });
  const unit = unitFor(period);
  const aggregates = {
    totals: by(),
    [unit]: by(`createdAt.${unit}`),
    ...(reads('channelKey') && { channels: by('channelKey') }),
  };
  if (!reads('orderState')) return [{ ...root(), alias: 'kept', aggregates }];
  return [
    { ...root("orderState != 'cancelled'"), alias: 'kept', aggregates },
    { ...root(), alias: 'all', aggregates: { states: by('orderState') } },
  ];
}

export function figuresOf(page: Connection<unknown> | undefined, name: string): Figure[] | undefined {
  return page?.aggregates?.[name]?.groups.map(({ key: { currencyCode, ...key }, count, sum }: Group) => ({
    key: (Object.values(key)[0] ?? null) as string | null,
    currency: currencyCode as string | null | undefined,
    count,
    revenue: sum?.orderTotal,
  }));
}

/** The first and the last day of a day or a month, within the period. */
export function daysOf(key: string, { from, to }: Period): { from: string; to: string } {
  const first = key.length > 7 ? key : `${key}-01`;
  const last = key.length > 7 ? key : daysAfter(`${daysAfter(first, 31).slice(0, 7)}-01`, -1);
  return { from: from && from > first ? from : first, to: to && to < last ? to : last };
}

/** Adds the days or months without orders, which have no group. */
export function withoutGaps(figures: Figure[], unit: Unit, { from, to }: Period): Figure[] {
  const known = new Map(figures.map((figure) => [figure.key, figure]));
  const keys = figures.flatMap(({ key }) => key ?? []).sort();
  const [first, last] =
    unit === 'day' ? [from, to ?? [dayOf(new Date()), ...keys].sort().at(-1)] : [keys[0], keys.at(-1)];
  const next = (key: string) => (unit === 'day' ? daysAfter(key, 1) : daysAfter(`${key}-01`, 31).slice(0, 7));
  const all: Figure[] = [];
  for (let key = first; key && key <= last!; key = next(key)) {
    // An order with a wild date must not make thousands of empty bars.
    if (all.length > 2 * MAX_DAYS) return figures.filter((figure) => figure.key !== null);
    all.push(known.get(key) ?? { key, currency: figures[0]?.currency, count: 0, revenue: 0 });
  }
  return all;
}
