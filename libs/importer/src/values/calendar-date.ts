import type { Readings } from './convention.js';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'nl', 'pt', 'sv', 'da', 'nb'];
const FIRST_SHORT_YEAR = 1969;

const fold = (word: string) =>
  word
    .normalize('NFD')
    .replace(/[\p{M}.]/gu, '')
    .toLowerCase();

let names: { months: Map<string, number>; fillers: Set<string> } | undefined;

function calendarNames() {
  const months = new Map([
    ['sep', 9],
    ['sept', 9],
    ['mrz', 3],
  ]);
  const fillers = new Set(['st', 'nd', 'rd', 'th', 'er', 'of', 'de', 'den', 'at', 'um']);
  for (const language of LANGUAGES) {
    for (const width of ['long', 'short'] as const) {
      const month = new Intl.DateTimeFormat(language, { month: width, timeZone: 'UTC' });
      const weekday = new Intl.DateTimeFormat(language, { weekday: width, timeZone: 'UTC' });
      for (let index = 0; index < 12; index++) {
        months.set(fold(month.format(Date.UTC(2001, index, 1))), index + 1);
        fillers.add(fold(weekday.format(Date.UTC(2001, 0, index + 1))));
      }
    }
  }
  return { months, fillers };
}

export const underEveryOrder = (value: string | undefined): Readings<DateOrder> =>
  value === undefined ? {} : { dmy: value, mdy: value, ymd: value };

/** A date as `YYYY-MM-DD`, under each order of day, month and year that gives a real day. */
export function parseCalendarDate(text: string): Readings<DateOrder> {
  const yearFirst =
    /^(\d{4})[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)[.日]?$/.exec(text) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (yearFirst) return underEveryOrder(isoDate(yearFirst[1]!, yearFirst[2]!, yearFirst[3]!));

  const numeric = /^(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d\d|\d{4})$/.exec(text);
  if (!numeric) return underEveryOrder(parseNamedMonth(text));
  const [, first = '', , second = '', third = ''] = numeric;
  const readings = {
    dmy: isoDate(third, second, first),
    mdy: isoDate(third, first, second),
    ymd: third.length === 2 && first.length === 2 ? isoDate(first, second, third) : undefined,
  };
  return Object.fromEntries(Object.entries(readings).filter(([, date]) => date !== undefined));
}

function parseNamedMonth(text: string): string | undefined {
  const { months, fillers } = (names ??= calendarNames());
  const words = (text.match(/\p{L}+/gu) ?? []).map(fold);
  const [first = '', second = '', third] = text.match(/\d+/g) ?? [];
  // Take the last month name: a weekday comes first, and Spanish "mar" is both Tuesday and March.
  const name = words.findLast((word) => months.has(word));
  if (name === undefined || third !== undefined) return undefined;
  if (words.some((word) => word !== name && !fillers.has(word))) return undefined;
  const month = String(months.get(name));
  return first.length === 4 ? isoDate(first, month, second) : isoDate(second, month, first);
}

function isoDate(yearText: string, month: string, day: string): string | undefined {
  let year = Number(yearText);
  if (yearText.length === 2) {
    year += year + 1900 >= FIRST_SHORT_YEAR ? 1900 : 2000;
    if (year > new Date().getUTCFullYear() + 1) return undefined;
  }
  if (year < 1000 || year > 9999 || day.length > 2) return undefined;
  const date = new Date(Date.UTC(year, Number(month) - 1, Number(day)));
  return date.getUTCMonth() === Number(month) - 1 ? date.toISOString().slice(0, 10) : undefined;
}
