import type { Connection } from '#contracts';
import { searchSourcesOf } from '#graph-model';
import { parsePhrase, type TermsPhrase } from '#phrase';
import assert from 'node:assert/strict';
import { withBareEngine } from './bare-engine.js';
import type { Installation } from './installation.js';
import { postJson } from './keep-alive-client.js';
import { rebuildOrders } from './rebuild.js';
import type { Run } from './report.js';
import { median, millisecondsOf } from './timing.js';

const WARM_UP_WRITES = 150;
const WRITES = 100;

export async function measureFreshness(installation: Installation, run: Run): Promise<void> {
  const { ordna, settings } = installation;
  const token = ordna.owner.token!;
  const orders = await ordna.database.query<{ id: string }>(
    'select id from orders order by md5(order_number) limit 1000',
  );
  // Names must be new: setting the name that an order already has would write nothing.
  const stamp = Date.now();
  let written = 0;

  const renameAndFind = async () => {
    const [{ id }, name] = [orders[written % orders.length]!, `Fresh${stamp}x${written++}`];
    const messages = [{ type: 'applyCommands', body: { commands: [{ type: 'setInvoiceAddress', name }] } }];
    const search = [{ edge: 'orders', phrase: name, phraseFields: '*', node: { fields: ['orderId'] } }];
    const ms = await millisecondsOf(async () => {
      const { position } = await postJson(`${ordna.url}/resources/actors/order/${id}`, token, messages);
      const fresh = { 'ordna-min-position': position };
      const { answer } = await postJson<{ orders: Connection<unknown> }>(
        `${ordna.url}/resources/graph`,
        token,
        search,
        fresh,
      );
      assert.deepEqual(answer.orders.nodes, [{ orderId: id }]);
    });
    return { id, name, ms };
  };

  await withBareEngine(installation, async ({ engine, reader, order, generation, documentsOf }) => {
    const [own, other]: [number[], number[]] = [[], []];
    for (let at = 0; at < WARM_UP_WRITES + WRITES; at++) {
      const { id, name, ms } = await renameAndFind();
      own.push(ms);
      await installation.indexesCaughtUp();
      // The baseline writes the same finished document again. Its order is not renamed a second time.
      const documents = await documentsOf([id]);
      const phrase = parsePhrase(name, settings.limits) as TermsPhrase;
      const sort = [{ by: order.primaryKey, descending: false }];
      other.push(
        await millisecondsOf(async () => {
          await engine.write(generation.name, documents, { version: 2 ** 40, refresh: true });
          await reader.page({ node: order, phrase, sources: searchSourcesOf(order), sort, limit: 100 });
        }),
      );
    }
    const [ordnaMs, otherMs] = [median(own.slice(-WRITES)), median(other.slice(-WRITES))];
    run.add({
      work: 'A write until it is found; bare write, refresh, search',
      unit: 'ms',
      ordna: ordnaMs,
      other: otherMs,
    });
  });

  const during: number[] = [];
  let isRebuilding = true;
  const rebuilding = rebuildOrders(ordna.owner).finally(() => (isRebuilding = false));
  while (isRebuilding && written < orders.length) during.push((await renameAndFind()).ms);
  await rebuilding;
  run.add({ work: 'A write until it is found, during a rebuild', unit: 'ms', ordna: median(during) });
  run.add({ work: 'The slowest of those', unit: 'ms', ordna: Math.max(...during) });
}
