import type { CalendarUnit } from '#contracts';
import type { Parameters } from '#sql';
import { TimeZone } from '../plan/time-zone.js';

/** No zone changed its offset before these years, and `ordna_utc_offset` works out the later ones. */
const YEARS = [Date.UTC(1840, 0), Date.UTC(2100, 0)] as const;

const FORMATS: Record<CalendarUnit, string> = {
  hour: 'YYYY-MM-DD"T"HH24:MI',
  day: 'YYYY-MM-DD',
  week: 'IYYY-"W"IW',
  month: 'YYYY-MM',
  quarter: 'YYYY-"Q"Q',
  year: 'YYYY',
};

const tables = new WeakMap<TimeZone, { changes: string; offsets: string }>();

/** Finds the periods that instants fall in. It relies on the session's own zone being UTC. */
export class PeriodSql {
  private readonly bound = new Map<TimeZone, string>();

  constructor(private readonly parameters: Parameters) {}

  /**
   * What to group and sort by: the period's start on the zone's clocks. An hour comes twice when clocks are set back,
   * so it is instead its true start, and how far the clocks are behind UTC.
   */
  columns(instant: string, unit: CalendarUnit, zone: TimeZone): string[] {
    if (zone === TimeZone.UTC) return [`date_trunc('${unit}', ${instant})`];
    const offset = `ordna_utc_offset(${instant}, ${this.tableOf(zone)})`;
    const start = `date_trunc('${unit}', ${instant} + ${offset})`;
    return unit === 'hour' ? [`${start} - ${offset}`, `-${offset}`] : [start];
  }

  private tableOf(zone: TimeZone): string {
    let sql = this.bound.get(zone);
    if (sql) return sql;
    let table = tables.get(zone);
    if (!table) {
      const spans = zone.spansBetween(...YEARS);
      const changes = spans.slice(1).map(({ from }) => new Date(from).toISOString());
      const offsets = spans.map(({ offset }) => `${offset / 1000} seconds`);
      tables.set(zone, (table = { changes: `{${changes.join()}}`, offsets: `{${offsets.join()}}` }));
    }
    sql = `${this.parameters.add(table.changes, 'timestamptz[]')}, ${this.parameters.add(table.offsets, 'interval[]')}`;
    this.bound.set(zone, sql);
    return sql;
  }
}

/** The name of a period, such as `2011-W05`, from the values of its columns. */
export function periodNameSql([start, behind]: string[], unit: CalendarUnit): string {
  if (unit !== 'hour') return `to_char(${start}, '${FORMATS[unit]}')`;
  if (!behind) return `(to_char(${start}, '${FORMATS.hour}') || '+00:00')`;
  const offset = `(-${behind})`;
  const sign = `case when ${offset} < interval '0' then '-' else '+' end`;
  return `(to_char(${start} + ${offset}, '${FORMATS.hour}') || ${sign} || to_char(greatest(${offset}, ${behind}), 'HH24:MI'))`;
}
