import type { TestClient } from '#testing';
import { pointJson } from './graph-queries.js';
import type { Installation } from './installation.js';
import { postJson } from './keep-alive-client.js';
import type { Run } from './report.js';
import { median, millisecondsOf } from './timing.js';

const SLOW_QUERIES = 24;
const ROUNDS = 5;

/** One caller's lookups while another keeps the database busy, beside the time of one slow query alone. */
export async function measureFairShare({ ordna }: Installation, run: Run): Promise<void> {
  const other = await ordna.userWith(['graph']);
  const timeOf = ({ token }: TestClient, query: unknown) =>
    millisecondsOf(() => postJson(`${ordna.url}/resources/graph`, token!, query));
  const slowQuery = (word: number) =>
    timeOf(ordna.owner, [{ edge: 'orderLines', filter: `description contains 'no${word}'`, count: true }]);
  const sample = 'select order_number as number from orders order by md5(order_number) limit 2000';
  const numbers = await ordna.database.query<{ number: string }>(sample);

  const alone: number[] = [];
  for (let round = 0; round < ROUNDS; round++) alone.push(await slowQuery(round));

  let isBusy = true;
  const slow = Array.from({ length: SLOW_QUERIES }, (_, word) => slowQuery(word));
  // At ten times the data, the last slow queries time out in the queue, so rejections are expected.
  const ended = Promise.allSettled(slow).then(() => (isBusy = false));
  const lookups: number[] = [];
  for (const { number } of numbers) {
    if (isBusy) lookups.push(await timeOf(other, pointJson(number)));
  }
  await ended;

  const work = `beside ${SLOW_QUERIES} slow queries of another caller; one of those alone`;
  run.add({ work: `The median lookup ${work}`, unit: 'ms', ordna: median(lookups), other: median(alone) });
  run.add({
    work: `The slowest lookup ${work}`,
    unit: 'ms',
    ordna: Math.max(...lookups),
    other: median(alone),
  });
}
