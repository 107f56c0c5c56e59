import { buildModel, searchSourcesOf } from '#graph-model';
import { parsePhrase } from '#phrase';
import {
  attributeFieldsOf,
  buildDocuments,
  formatOf,
  loadContents,
  openEngine,
  SearchReader,
  storedSourcesOf,
} from '#search-engine';
import { createStore } from '#testing';
import { randomUUID } from 'node:crypto';

export const order = buildModel().nodes.get('order');
export const sources = searchSourcesOf(order);
export const field = (name) => order.fields.get(name);

/** A live order index on this run's engine, with no services around it. */
export async function openOrderIndex(servers) {
  const store = await createStore(servers);
  const { database, settings } = store;
  const engine = await openEngine(settings);
  const generation = { name: 'order_test', node: 'order', sources: storedSourcesOf(order) };
  await engine.create(generation.name, attributeFieldsOf(order));
  await database.query(`insert into search_generations values ($1, 'order', $2, $3, $4, 'live')`, [
    generation.name,
    engine.name,
    formatOf(order),
    JSON.stringify(generation.sources),
  ]);
  const insert = (table, rows) =>
    database.query(`insert into ${table} select * from json_populate_recordset(null::${table}, $1)`, [
      JSON.stringify(rows),
    ]);

  const index = {
    name: generation.name,
    database,
    engine,
    settings,
    reader: new SearchReader(database, engine, 300),

    /** Stores orders given as `{id?, lines?: [{description, product_number?}], ...columns}`, and indexes them. */
    async add(orders) {
      const rows = orders.map(rowsOf);
      await insert(
        'orders',
        rows.map(({ order }) => order),
      );
      await insert(
        'deliveries',
        rows.map(({ delivery }) => delivery),
      );
      await insert(
        'order_lines',
        rows.flatMap(({ lines }) => lines),
      );
      const ids = rows.map(({ order }) => order.id);
      await index.write(await index.documents(ids), 1);
      return ids;
    },

    async documents(ids) {
      const portions = await Array.fromAsync(loadContents(database, order, ids));
      return portions.flatMap((contents) => buildDocuments(generation, contents));
    },

    write: (documents, version) => engine.write(generation.name, documents, { version, refresh: true }),
    request: (text, rest) => ({ node: order, sources, phrase: parsePhrase(text, settings.limits), ...rest }),

    async find(text, rest) {
      const { hits } = await index.reader.candidates(index.request(text, rest));
      return hits.map(({ id }) => id).sort();
    },

    async close() {
      await engine.close();
      await store.close();
    },
  };
  return index;
}

function rowsOf({ id = randomUUID(), lines = [], ...columns }) {
  const common = { created_at: '2024-01-01T00:00:00Z', last_modified: '2024-01-01T00:00:00Z', dynamic: {} };
  const part = () => ({ ...common, id: randomUUID(), order_id: id, ordinal: 0 });
  const delivery = {
    ...part(),
    delivery_number: '',
    delivery_state: 'open',
    shipping_price: 0,
    shipping_total: 0,
  };
  const amounts = { quantity: 1, unit_price: 0, tax_total: 0, discount_total: 0, order_line_total: 0 };
  return {
    order: {
      ...common,
      id,
      order_number: id,
      order_state: 'pending',
      currency_code: 'EUR',
      tax_included: true,
      order_total: 0,
      order_tax_total: 0,
      order_discount_total: 0,
      tags: [],
      ...columns,
    },
    delivery,
    lines: lines.map((line) => ({
      ...part(),
      ...amounts,
      delivery_id: delivery.id,
      order_line_number: '1',
      product_number: '',
      ...line,
    })),
  };
}
