import { quote } from '#wording';
import { FixedOffsetZone, IANAZone, Info, type Zone } from 'luxon';
import railsZones from 'rails-timezone';

/** The abbreviations that mean one offset all over the world. */
export const ZONE_HOURS: Record<string, number> = {
  ...{ Z: 0, UT: 0, UTC: 0, GMT: 0, CET: 1, CEST: 2, EET: 2, EEST: 3, JST: 9 },
  ...{ EST: -5, EDT: -4, MST: -7, MDT: -6, PST: -8, PDT: -7 },
};

export function findZone(name: string): Zone | undefined {
  const zone = Info.normalizeZone(/^[-+]\d/.test(name) ? `UTC${name}` : name);
  return zone.isValid ? zone : zoneInCell(name);
}

export function zoneNamed(name: string): Zone {
  const found = findZone(name);
  if (found) return found;
  throw new Error(
    `--timezone: ${quote(name)} is unknown. Examples: Europe/Stockholm, America/New_York, +02:00.`,
  );
}

/** Reads `Europe/London`, `CET`, `-05:00`, `GMT+2`, and names such as Square's `Eastern Time (US & Canada)`. */
export function zoneInCell(cell: string): Zone | undefined {
  const text = cell.slice(0, 100).replace(/^\((GMT|UTC)[-+\d:]*\)\s*/, '');
  const hours = ZONE_HOURS[text.toUpperCase()];
  if (hours !== undefined) return FixedOffsetZone.instance(hours * 60);
  const [, sign, hour, minute = 0] = /^(?:GMT|UTC)? ?([-+])(\d\d?):?(\d\d)?$/i.exec(text) ?? [];
  if (sign) return FixedOffsetZone.instance(Number(`${sign}1`) * (Number(hour) * 60 + Number(minute)));
  const name = railsZones.list().includes(text) ? railsZones.from(text) : text;
  // Without a slash, the runtime would guess what an abbreviation such as BST means.
  return name.includes('/') && IANAZone.isValidZone(name) ? IANAZone.create(name) : undefined;
}
