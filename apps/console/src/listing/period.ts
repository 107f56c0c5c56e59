import type { Changes } from '../ui/address-bar.js';

/** Whole days in the browser's time zone, each as `2024-01-31`. An end that is left out is open. */
export interface Period {
  title: string;
  from?: string;
  to?: string;
  /** How the address says it. */
  parameters: Changes;
}

export const TIME_ZONE = new Intl.DateTimeFormat().resolvedOptions().timeZone;

/** The first and the last day of each, in days before today. */
export const PRESETS: { key: string; title: string; ago: [number?, number?] }[] = [
  { key: 'today', title: 'Today', ago: [0, 0] },
  { key: 'yesterday', title: 'Yesterday', ago: [1, 1] },
  { key: '7d', title: 'Last 7 days', ago: [6, 0] },
  { key: '30d', title: 'Last 30 days', ago: [29, 0] },
  { key: '90d', title: 'Last 90 days', ago: [89, 0] },
  { key: '365d', title: 'Last 365 days', ago: [364, 0] },
  { key: 'all', title: 'All time', ago: [] },
];

const DAYS = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeZone: 'UTC' });
export const DAY_MS = 86_400_000;

export const dayText = (day: string) => DAYS.format(new Date(day));
export const daysAfter = (day: string, days: number) =>
  new Date(Date.parse(day) + days * DAY_MS).toISOString().slice(0, 10);
export const dayOf = (at: Date) =>
  new Date(at.getTime() - at.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);

const isDay = (text: string) =>
  /^[1-8]\d{3}-\d\d-\d\d$/.test(text) && !isNaN(Date.parse(text)) && daysAfter(text, 0) === text;

/** Reads the parameters `when`, or `from` and `to`. */
export function periodOf(parameters: URLSearchParams, usual = 'all', now = new Date()): Period {
  const [from, to] = ['from', 'to'].map((name) => parameters.getAll(name).find(isDay));
  if (from ?? to) return { title: rangeText(from, to), from, to, parameters: { from, to } };
  const named = (name: string | null) => PRESETS.find(({ key }) => key === name);
  const { key, title, ago } = named(parameters.get('when')) ?? named(usual)!;
  const [first, last] = ago.map((days) => daysAfter(dayOf(now), -days!));
  return { title, from: first, to: last, parameters: { when: key === 'all' ? null : key } };
}

function rangeText(from: string | undefined, to: string | undefined): string {
  if (!from || !to) return from ? `From ${dayText(from)}` : `Until ${dayText(to!)}`;
  return from === to ? dayText(from) : `${dayText(from)} – ${dayText(to)}`;
}

/** A time without an offset is local, so this is right on the days when the clocks change too. */
const startOf = (day: string) => new Date(`${day}T00:00`).toISOString();

export function periodConditions({ from, to }: Period): string[] {
  return [
    from && `createdAt >= '${startOf(from)}'`,
    to && `createdAt < '${startOf(daysAfter(to, 1))}'`,
  ].flatMap((condition) => condition ?? []);
}
