import { resolve } from 'node:path';
import type { DataSet } from './data-sets.js';
import type { Installation } from './installation.js';
import { Shop } from './million/shop.js';
import { phrasesByKind } from './phrases.js';
import { rebuildOrders } from './rebuild.js';
import type { Run } from './report.js';
import { inTurn, secondsOf } from './timing.js';
import { requestsPerSecond } from './wrk.js';

const ROUNDS = 5;
const REBUILDS = 3;
const SECONDS = 4;
const WARM_UP_SECONDS = 10;
/** More than a round can write, since no order can be sent twice. */
const ORDERS_PER_ROUND = 16_000;

/** Runs another commit beside this one, on the same servers and data, and times both in turn. */
export async function measureVersus(
  own: Installation,
  run: Run,
  baseline: string | undefined,
  data: DataSet,
): Promise<void> {
  if (!baseline) return;
  const other = await own.startBeside(baseline);
  try {
    run.add({ work: "The baseline's import", unit: 's', ordna: await data.load(other, resolve(baseline)) });
    await other.indexesCaughtUp();
    await other.settle();
    const sides: [Installation, Installation] = [own, other];
    const rateOf = ({ ordna, folder }: Installation, path: string, bodies: unknown[], seconds = SECONDS) =>
      requestsPerSecond({ url: ordna.url + path, token: ordna.owner.token, bodies }, seconds, folder);

    const rebuilding = await inTurn(sides, REBUILDS, ({ ordna }) =>
      secondsOf(() => rebuildOrders(ordna.owner)),
    );
    run.add({ work: 'Rebuild of the order index; the baseline', unit: 's', ...rebuilding });

    const searches = await searchesOf(own);
    for (const side of sides) await rateOf(side, '/resources/graph', searches, WARM_UP_SECONDS);
    const searching = await inTurn(sides, ROUNDS, (side) => rateOf(side, '/resources/graph', searches));
    run.add({ work: 'Searches from 16 clients; the baseline', unit: 'requests/s', ...searching });

    const shop = new Shop(ORDERS_PER_ROUND);
    const writing = await inTurn(sides, ROUNDS, async (side) => {
      const orders = Array.from({ length: ORDERS_PER_ROUND }, () => [shop.newOrder()]);
      const rate = await rateOf(side, '/resources/actors/order/new', orders);
      // Indexing that is left over counts, or falling behind would look like speed.
      return (rate * SECONDS) / (SECONDS + (await secondsOf(() => side.indexesCaughtUp())));
    });
    run.add({
      work: 'New orders from 16 clients, until searchable; the baseline',
      unit: 'requests/s',
      ...writing,
    });
  } finally {
    await other.ordna.stop();
  }
}

/** First pages with their totals, for phrases of every kind in turn. */
async function searchesOf({ ordna }: Installation): Promise<unknown[]> {
  const kinds = Object.values(await phrasesByKind(ordna.database));
  const node = { fields: ['orderId', 'orderNumber', 'createdAt', 'orderTotal'] };
  return kinds[0]!
    .flatMap((_, at) => kinds.flatMap((phrases) => phrases[at] ?? []))
    .map((phrase) => [{ edge: 'orders', phrase, phraseFields: '*', limit: 20, count: true, node }]);
}
