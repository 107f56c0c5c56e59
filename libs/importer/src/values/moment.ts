import { DateTime, type Zone } from 'luxon';
import { parseCalendarDate, underEveryOrder, type DateOrder } from './calendar-date.js';
import type { Readings } from './convention.js';
import { ZONE_HOURS } from './zone.js';

/** A date and perhaps a time, as a file writes them. */
export interface Moment {
  dates: Readings<DateOrder>;
  /** `HH:MM:SS`, with any fraction. */
  time?: string;
  /** Minutes east of UTC, if the text names a zone. */
  offset?: number;
}

const TIME =
  /(?:(?<=\d)T|,?\s+)(\d\d?)[:.](\d\d)(?:[:.](\d\d)(?:[.,](\d{1,9}))?)?\s*(?:([ap])\.?m\b\.?)?\s*([a-z]{1,4})?\s*(?:([-+])(\d\d?):?(\d\d)?)?(?:\s*\(.*\)|\[.*\])?$/i;
const SPREADSHEET_EPOCH = Date.UTC(1899, 11, 30);
const SPREADSHEET_DAYS = /^[2-6]\d{4}([.,]\d+)?$/;
const NOT_A_MOMENT: Moment = { dates: {} };

export function parseMoment(cell: string): Moment {
  if (cell.length > 100) return NOT_A_MOMENT;
  const text = cell.normalize('NFKC').replace(/^(\d{8})T?(\d\d)(\d\d)(\d\d)(?=Z?$)/, '$1T$2:$3:$4');
  if (SPREADSHEET_DAYS.test(text)) {
    return momentAt(SPREADSHEET_EPOCH + Math.round(Number(text.replace(',', '.')) * 86_400) * 1000);
  }
  if (/^1\d{9}(\d{3})?$/.test(text)) return { ...momentAt(Number(text.padEnd(13, '0'))), offset: 0 };

  const clock = TIME.exec(text);
  if (!clock) return { dates: parseCalendarDate(text) };
  const [, hours = '', minutes = '', seconds = '00', fraction, half, zone, sign, zoneHours, zoneMinutes] =
    clock;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  const named = zone === undefined ? NaN : ZONE_HOURS[zone.toUpperCase()];
  const isValid = Number(hours) <= (half ? 12 : 23) && Number(minutes) < 60 && Number(seconds) < 60;
  if (!isValid || named === undefined || Number(zoneHours) > 14) return NOT_A_MOMENT;
  const offset = sign ? Number(`${sign}1`) * (Number(zoneHours) * 60 + Number(zoneMinutes ?? 0)) : named * 60;
  return {
    dates: parseCalendarDate(text.slice(0, clock.index)),
    time: `${String(hour).padStart(2, '0')}:${minutes}:${seconds}${fraction ? `.${fraction}` : ''}`,
    offset: Number.isNaN(offset) ? undefined : offset,
  };
}

function momentAt(milliseconds: number): Moment {
  const [date, time] = new Date(milliseconds).toISOString().slice(0, -1).split('T');
  return { dates: underEveryOrder(date), time };
}

/** The time of day in a cell of its own: `9:15 PM`, a spreadsheet's fraction of a day, or a whole instant. */
export function parseClock(cell: string): Omit<Moment, 'dates'> | undefined {
  const asMoment = /^0?[.,]\d{3,}$/.test(cell) ? `40000${cell.replace(/^0/, '')}` : `2000-01-01 ${cell}`;
  return [asMoment, cell].map(parseMoment).find(({ dates, time }) => time && Object.keys(dates).length > 0);
}

/** In UTC, with milliseconds or else microseconds. A time that the text gives no zone is in `zone`. */
export function instantOf(date: string, { time = '00:00:00', offset }: Moment, zone: Zone): string {
  const [clock, fraction = ''] = time.split('.');
  const local = `${date}T${clock}`;
  const milliseconds =
    offset === undefined && !zone.isUniversal
      ? DateTime.fromISO(local, { zone }).toMillis()
      : Date.parse(`${local}Z`) - (offset ?? zone.offset(0)) * 60_000;
  const digits = fraction.padEnd(6, '0').slice(0, 6).replace(/000$/, '');
  return `${new Date(milliseconds).toISOString().slice(0, -4)}${digits}Z`;
}
