const ISO_INSTANT =
  /^(\d{4}-\d\d-\d\d)(?:[T ]((?:[01]\d|2[0-3]):[0-5]\d)(?::([0-5]\d)(?:\.(\d{1,9}))?)?(?:Z|([-+])([01]\d|2[0-3])(?::?([0-5]\d))?)?)?$/;

/**
 * Reads an ISO-8601 date or instant, in UTC unless it has an offset, and writes it as the API does: in UTC, with
 * milliseconds or else microseconds. It must agree with the SQL function `ordna_instant`.
 */
export function parseInstant(text: string): string | undefined {
  const match = ISO_INSTANT.exec(text);
  if (!match) return undefined;
  const [, date = '', time = '00:00', seconds = '00', fraction = '', sign, hours = '0', minutes = '0'] =
    match;
  const local = new Date(`${date}T${time}:${seconds}Z`);
  if (Number.isNaN(local.getTime()) || !local.toISOString().startsWith(date) || date < '0001')
    return undefined;

  const offsetMs = (Number(hours) * 60 + Number(minutes)) * (sign === '-' ? -60_000 : 60_000);
  const utc = new Date(local.getTime() - offsetMs);
  if (utc.getUTCFullYear() < 1 || utc.getUTCFullYear() > 9999) return undefined;
  const microseconds = fraction.padEnd(6, '0').slice(0, 6);
  return `${utc.toISOString().slice(0, 20)}${microseconds.replace(/000$/, '')}Z`;
}
