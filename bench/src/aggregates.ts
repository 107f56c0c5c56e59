import type { Connection } from '#contracts';
import assert from 'node:assert/strict';
import type { Installation } from './installation.js';
import { postJson } from './keep-alive-client.js';
import type { Run } from './report.js';
import { phrasesByKind } from './phrases.js';
import { median, millisecondsOf } from './timing.js';

const FACETS = {
  channels: { by: ['channelKey'], orderBy: 'count desc', limit: 10 },
  states: { by: ['orderState'] },
  months: { by: ['createdAt.month'] },
};
const WARM_UP_ROUNDS = 10;
const ROUNDS = 40;

const revenueSql = (instant: string) => `
  select to_char(month, 'YYYY-MM') as month, currency_code, count::int, total::float8
  from (select date_trunc('month', ${instant}) as month, currency_code, count(*), sum(order_total) as total
        from orders group by 1, 2) months
  order by 1, 2`;

export async function measureAggregates(installation: Installation, run: Run): Promise<void> {
  const { ordna } = installation;
  await installation.indexesCaughtUp();
  const orders = async (navigation: object) => {
    const url = `${ordna.url}/resources/graph`;
    const body = [{ edge: 'orders', ...navigation }];
    return (await postJson<{ orders: Connection<unknown> }>(url, ordna.owner.token!, body)).answer.orders;
  };

  /** Each pair is Ordna's way and the baseline, which is timed second so that any caching favours it. */
  const compare = async (work: string, pairs: [() => Promise<unknown>, () => Promise<unknown>][]) => {
    const times: [number, number][] = [];
    for (const pair of [...pairs.slice(0, WARM_UP_ROUNDS), ...pairs]) {
      const results: unknown[] = [];
      const timed = (side: 0 | 1) => millisecondsOf(async () => results.push(await pair[side]()));
      times.push([await timed(0), await timed(1)]);
      assert.deepEqual(results[0], results[1], `Both must give the same answer: ${work}`);
    }
    const medianOf = (side: 0 | 1) => median(times.slice(-pairs.length).map((pair) => pair[side]));
    run.add({ work, unit: 'ms', ordna: medianOf(0), other: medianOf(1) });
  };

  const kinds = await phrasesByKind(ordna.database);
  const node = { fields: ['orderId', 'orderNumber', 'createdAt', 'orderTotal'] };
  for (const kind of ['rare word', 'common word'] as const) {
    const page = (phrase: string, aggregates?: object) => async () =>
      (await orders({ phrase, phraseFields: '*', limit: 20, node, aggregates })).nodes;
    await compare(
      `First page with three facets, ${kind}; the page alone`,
      kinds[kind].map((phrase) => [page(phrase, FACETS), page(phrase)]),
    );
  }

  for (const timeZone of ['UTC', 'Europe/London']) {
    const aggregates = { monthly: { by: ['createdAt.month'], sum: ['orderTotal'] } };
    const throughOrdna = async () =>
      (await orders({ limit: 0, timeZone, aggregates })).aggregates?.monthly?.groups.map(
        ({ key, count, sum }) => [...Object.values(key), count, sum?.orderTotal],
      );
    const sql = revenueSql(timeZone === 'UTC' ? 'created_at' : `created_at at time zone '${timeZone}'`);
    const byHand = async () => (await ordna.database.query(sql)).map((row) => Object.values(row));
    await compare(
      `Revenue by month, ${timeZone}; hand-written SQL`,
      Array.from({ length: ROUNDS }, () => [throughOrdna, byHand]),
    );
  }
}
