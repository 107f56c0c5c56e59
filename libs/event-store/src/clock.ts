let latest = 0;

/** Skips exact milliseconds, which print with three decimals. With six, all instants sort as text. */
const after = (microseconds: number) => microseconds + (microseconds % 1000 === 999 ? 2 : 1);

/** The time with microseconds, later than every instant that this process has returned or reserved. */
export function now(): string {
  latest = after(Math.max(latest, Date.now() * 1000));
  return format(latest);
}

/** Reserves the next instant, so that an event can take it with `instantAfter` and `now` never returns it. */
export function tick(): void {
  latest = after(latest);
}

/** The instant that follows one from this clock. */
export function instantAfter(instant: string): string {
  const microseconds = Number(instant.slice(23, 26));
  if (microseconds < 999) return `${instant.slice(0, 23)}${String(microseconds + 1).padStart(3, '0')}Z`;
  return format(after(Date.parse(instant) * 1000 + microseconds));
}

function format(microseconds: number): string {
  const milliseconds = new Date(Math.floor(microseconds / 1000)).toISOString();
  return `${milliseconds.slice(0, -1)}${String(microseconds % 1000).padStart(3, '0')}Z`;
}
