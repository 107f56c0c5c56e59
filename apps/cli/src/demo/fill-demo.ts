import { filterText, retrying, type ActorType, type BatchEntry, type OrdnaClient } from '#client';
import { TICKET_TYPE } from './aftercare.js';
import { PRODUCTS } from './catalogue.js';
import { DEMO_TAG, demoOrders } from './demo-orders.js';

export interface DemoSearch {
  set: string;
  phrase: string;
  /** How many orders the phrase finds. */
  hits: number;
  /** How many orders the store holds. */
  orders: number;
}

const ORDER_COUNT = 2000;
const BATCH_SIZE = 250;
/** An earlier attempt stored it, or its order has been erased and deleted. */
const HARMLESS = ['ALREADY_EXISTS', 'DUPLICATE_ID', 'NOT_FOUND'];
const SEARCH = { set: 'orders', phrase: 'muller lant*' };

/**
 * Fills an empty store with generated orders, or finishes doing so after an interruption, and waits until
 * they are searchable. A store with other orders is left alone, and gives `undefined`.
 */
export async function fillDemo(client: OrdnaClient, count = ORDER_COUNT): Promise<DemoSearch | undefined> {
  const countOrders = (filter?: string) => retrying(() => client.graph.count({ edge: 'orders', filter }));
  const [stored, generated] = await Promise.all([
    countOrders(),
    countOrders(`tags anyof [${filterText(DEMO_TAG)}]`),
  ]);
  if (stored > generated) return undefined;
  if (stored < count) await write(client, count);

  const search = { edge: SEARCH.set, phrase: SEARCH.phrase, phraseFields: '*' };
  return { ...SEARCH, hits: await retrying(() => client.graph.count(search)), orders: await countOrders() };
}

async function write(client: OrdnaClient, count: number): Promise<void> {
  // Define the fields first, so that their indexes need not be built over existing orders.
  for (const [name, type] of Object.entries({ gift: 'boolean', source: 'enum' })) {
    await retrying(() =>
      client.registry.set(`graph/order/fields/${name}`, { type, source: `dynamic->'${name}'` }),
    );
  }
  await retrying(() => client.registry.set(`actors/ticket/types/${TICKET_TYPE.key}`, TICKET_TYPE.definition));
  const skus = PRODUCTS.map(({ number, name }): BatchEntry<'sku'> => ({
    messages: [{ type: 'create', body: { skuNumber: number, name } }],
  }));
  await create(client, 'sku', skus);

  const numbers = client.graph.nodes({ edge: 'orders', limit: 1000, node: { fields: ['orderNumber'] } });
  const stored = new Set(await Array.fromAsync(numbers, ({ orderNumber }) => orderNumber));
  const missing = demoOrders(count, Date.now()).filter(({ orderNumber }) => !stored.has(orderNumber));
  for (let start = 0; start < missing.length; start += BATCH_SIZE) {
    const batch = missing.slice(start, start + BATCH_SIZE);
    const payments = batch.flatMap(({ payment }) => payment ?? []);
    const orders = batch.flatMap(({ entries }) => entries);
    const tickets = batch.flatMap(({ ticket }) => ticket ?? []);
    await create(client, 'payment', payments);
    await create(client, 'order', orders);
    await create(client, 'ticket', tickets);
  }
}

async function create<Type extends ActorType>(
  client: OrdnaClient,
  type: Type,
  entries: BatchEntry<Type>[],
): Promise<void> {
  if (entries.length === 0) return;
  for (const result of await retrying(() => client.actors.batch(type, entries))) {
    if ('error' in result && !HARMLESS.includes(result.error.code)) {
      throw new Error(`A demo ${type} was refused: ${result.error.message}`);
    }
  }
}
