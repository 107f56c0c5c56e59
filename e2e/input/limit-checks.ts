import { SERVICE_NAMES } from '#contracts';
import { peakMegabytesOf, within } from '#testing';

const MAX_MEGABYTES = 500;
/** Half of a query's time limit, so a refusal that only came from that limit is too late. */
const REFUSAL_MS = 15_000;

export const range = (length, make) => Array.from({ length }, (_, at) => make(at));

export const promptly = (request) => within(REFUSAL_MS, request, 'The refusal');

/** Every service still runs, has logged no error, and has never passed the cap on resident memory. */
export function expectUnharmed(ordna) {
  const peaks = SERVICE_NAMES.map((name) => [name, peakMegabytesOf(ordna.service(name).pid)]);
  expect(peaks.filter(([, megabytes]) => !(megabytes < MAX_MEGABYTES))).toEqual([]);
  expect(ordna.logs().filter(({ level }) => level === 'error' || level === 'fatal')).toEqual([]);
}
