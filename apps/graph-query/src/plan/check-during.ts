import { FilterError, type Comparison, type Literal } from '#filter';
import { parseInstant, type Field } from '#graph-model';
import { allOf, anyOf, type Condition } from '#visibility';
import { DateTime } from 'luxon';
import { DAY_MS, type TimeZone } from './time-zone.js';

/** What `now`, `today` and a date mean in one filter. */
export interface Clock {
  now: number;
  zone: TimeZone;
}

/** In milliseconds, without its end. */
type Range = [start: number, end: number];

const FORMATS = [
  ['day', /^\d{4}-\d\d-\d\d$/, 'yyyy-MM-dd'],
  ['month', /^\d{4}-\d\d$/, 'yyyy-MM'],
  ['year', /^\d{4}$/, 'yyyy'],
  ['week', /^\d{4}-W\d\d$/, "kkkk-'W'WW"],
  ['quarter', /^\d{4}-Q[1-4]$/, "yyyy-'Q'q"],
] as const;

const DAYS_AGO = new Map([
  ['today', 0],
  ['yesterday', 1],
]);

/** Whether the comparison's meaning changes as time passes. */
export function readsClock({ operator, values }: Comparison): boolean {
  return values.some(
    (value) =>
      value.kind === 'now' ||
      (operator === 'during' && 'text' in value && DAYS_AGO.has(value.text.toLowerCase())),
  );
}

/** Turns `field during PERIOD` into plain comparisons, which indexes and search engines can serve. */
export function checkDuring(field: Field, literal: Literal, clock: Clock): Condition {
  const period = 'text' in literal ? periodOf(literal.text, clock) : undefined;
  if (!period) {
    const examples = "'2024-02-09', '2024-W06', '2024-02', '2024-Q1', '2024', today or yesterday";
    throw new FilterError(`during needs a period of the calendar, such as ${examples}.`, literal.column);
  }
  // No value lies outside the years 1 to 9999, so a bound out there is left out.
  const bound = (kind: '>=' | '<', instant: number): Condition[] => {
    const value = parseInstant(new Date(instant).toISOString());
    return value === undefined ? [] : [{ kind, field, value }];
  };
  return anyOf(
    instantsOf(period, clock.zone)
      .map(([start, end]) => [...bound('>=', start), ...bound('<', end)])
      .filter((bounds) => bounds.length > 0)
      .map(allOf),
  );
}

/** The period as a wall clock shows it, written as if that clock were on UTC. */
function periodOf(text: string, { now, zone }: Clock): Range | undefined {
  const daysAgo = DAYS_AGO.get(text.toLowerCase());
  if (daysAgo !== undefined) {
    const start = (Math.floor((now + zone.offsetAt(now)) / DAY_MS) - daysAgo) * DAY_MS;
    return [start, start + DAY_MS];
  }
  const [unit, , format] = FORMATS.find(([, pattern]) => pattern.test(text)) ?? [];
  if (!unit || !format) return undefined;
  const start = DateTime.fromFormat(text, format, { zone: 'utc', locale: 'en-US' });
  return start.isValid && start.year > 0
    ? [start.toMillis(), start.plus({ [unit]: 1 }).toMillis()]
    : undefined;
}

/**
 * When the zone's clocks show a time in the period. That is one range, unless they were set back across midnight, or
 * skipped the whole day. Only changes of offset near the period's two ends can matter.
 */
function instantsOf(period: Range, zone: TimeZone): Range[] {
  const spans = period
    .flatMap((end) => zone.spansBetween(end - DAY_MS, end + DAY_MS))
    .sort((left, right) => left.from - right.from);
  const ranges: Range[] = [];
  for (const [at, { from, offset }] of spans.entries()) {
    const start = Math.max(from, period[0] - offset);
    const end = Math.min(spans[at + 1]?.from ?? Infinity, period[1] - offset);
    if (start >= end) continue;
    const last = ranges.at(-1);
    if (last?.[1] === start) last[1] = end;
    else ranges.push([start, end]);
  }
  return ranges;
}
