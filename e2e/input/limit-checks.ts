import { SERVICE_NAMES } from '#contracts';
import { peakMegabytesOf, within } from '#testing';

const MAX_MEGABYTES = 500;
const QUERY_MS = 100_000;
/** Half of a query's time limit, so a refusal that only came from that limit is too late. */
const REFUSAL_MS = QUERY_MS / 2;

/** For tests of sizes, which a slow machine must not turn into tests of time. */
export const UNHURRIED = { ORDNA_LIMIT_QUERY_MS: String(QUERY_MS) };

export const range = (length, make) => Array.from({ length }, (_, at) => make(at));

export const promptly = (request) => within(REFUSAL_MS, request, 'The refusal');

/** Every service still runs, has logged no error, and has never passed the cap on resident memory. */
export function expectUnharmed(ordna) {
  const peaks = SERVICE_NAMES.map((name) => [name, peakMegabytesOf(ordna.service(name).pid)]);
  expect(peaks.filter(([, megabytes]) => !(megabytes < MAX_MEGABYTES))).toEqual([]);
  expect(ordna.logs().filter(({ level }) => level === 'error' || level === 'fatal')).toEqual([]);
}
