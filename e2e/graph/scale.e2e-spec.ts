import { ModelSource } from '#graph-model';
import { DEFAULT_LIMITS } from '#settings';
import { addTag, apply, bodyOf, createOrder, setFields, startOrdna, waitFor } from '#testing';
import { Visibility } from '#visibility';
import { randomBytes } from 'node:crypto';
import { CursorCodec } from '../../apps/graph-query/src/plan/cursor-codec.js';
import { planQuery } from '../../apps/graph-query/src/plan/plan-query.js';
import { readNavigations } from '../../apps/graph-query/src/request/read-navigations.js';
import { compileStatement } from '../../apps/graph-query/src/sql/compile-statement.js';
import { defineFields } from './support/sample-orders.js';
import { UNHURRIED } from '../input/limit-checks.js';

const MB = 1024 * 1024;
const QUERY_MS = 8000;

let ordna, owner;
const post = (navigation) => owner.post('/resources/graph', [navigation]);

beforeAll(async () => {
  const env = { ORDNA_LIMIT_RESPONSE_BYTES: String(24 * MB), ...UNHURRIED };
  ordna = await startOrdna({ env });
  owner = ordna.owner;
});
afterAll(() => ordna?.stop());

describe('indexes', () => {
  beforeAll(async () => {
    const entries = Array.from({ length: 4000 }, (_, at) => {
      const fields = at % 2 ? {} : { weight: at, code: `code ${at}`, labels: [`label ${at}`] };
      const commands = [
        setFields(fields),
        addTag(`tag ${at}`),
        { type: 'setInvoiceAddress', email: `${at}@example.com` },
      ];
      const state = at > 4 ? [{ type: 'setOrderState', orderState: 'confirmed' }] : [];
      return { messages: [createOrder(`N${at}`, ...commands, ...state)] };
    });
    bodyOf(await owner.post('/resources/actors/order', entries));
    await defineFields(owner, { weight: 'number', code: 'text', labels: '[text]' });
    await ordna.database.query('analyze orders');
  });

  /** The indexes that the query's one statement uses on orders, and how many rows it reads there. */
  async function explain(navigation) {
    const model = await new ModelSource(ordna.database).current();
    const visibility = Visibility.of(model, { grants: [{ resource: '*', permission: '*' }], attributes: {} });
    const context = {
      model,
      visibility,
      limits: DEFAULT_LIMITS,
      cursors: new CursorCodec(Buffer.alloc(32)),
      hits: new Map(),
    };
    const roots = planQuery({ ...context, now: 0, navigations: 0 }, readNavigations([navigation]));
    const { text, values, isWorthPreparing } = compileStatement(roots, context);
    const [row] = await ordna.database.query(`explain (analyze, format json) ${text}`, values);
    const flatten = (step) => [step, ...(step.Plans ?? []).flatMap(flatten)];
    const steps = flatten(row['QUERY PLAN'][0].Plan);
    const rowsRead = steps
      .filter((step) => step['Relation Name'] === 'orders')
      .reduce(
        (sum, step) =>
          sum +
          Number(step['Actual Rows'].rawJSON ?? step['Actual Rows']) +
          (step['Rows Removed by Filter'] ?? 0),
        0,
      );
    return { indexes: steps.flatMap((step) => step['Index Name'] ?? []), rowsRead, model, isWorthPreparing };
  }

  it.each([
    ['weight', 'weight == 10'],
    ['weight', 'weight >= 3990'],
    ['code', "code == 'code 10'"],
    ['code', "code in ['code 10', 'code 12']"],
    ['labels', "labels anyof ['label 10']"],
  ])('filter on %s: %s', async (field, filter) => {
    const { indexes, rowsRead, model } = await explain({ edge: 'orders', filter });
    expect(indexes).toContain(model.nodes.get('order').fields.get(field).custom.indexName);
    expect(rowsRead).toBeLessThan(20);
  });

  it.each([
    [{ filter: "invoiceAddress.email == '7@example.com'" }, true],
    [{ filter: "orderState == 'pending'" }, true],
    [{ orderBy: 'orderTotal desc' }, true],
    [{ filter: "orderState in ['pending', 'cancelled']" }, false],
    [{ filter: "orderState == 'pending'", orderBy: 'orderTotal desc' }, false],
    [{ filter: "tags anyof ['tag 7']" }, false],
    [{ filter: "lastModified > '2200-01-01'" }, false],
    [{ filter: "customerNumber == 'C1' or invoiceAddress.email == '7@example.com'" }, false],
  ])(
    '%j reads only a page, and is prepared only if one plan suits all values',
    async (navigation, isPrepared) => {
      const { rowsRead, isWorthPreparing } = await explain({ edge: 'orders', limit: 10, ...navigation });
      expect([rowsRead <= 11, isWorthPreparing]).toEqual([true, isPrepared]);
    },
  );

  it('takes an e-mail address that is too long for an index, and tells it from one that starts alike', async () => {
    const start = randomBytes(4000).toString('hex');
    for (const end of 'ba')
      await owner.actor('order', 'new', [
        createOrder(`LONG-${end}`, { type: 'setInvoiceAddress', email: start + end }),
      ]);
    const numbers = async (filter) =>
      bodyOf(
        await post({
          edge: 'orders',
          filter,
          orderBy: 'invoiceAddress.email',
          node: { fields: ['orderNumber'] },
        }),
      ).orders.nodes.map(({ orderNumber }) => orderNumber);
    expect(await numbers(`invoiceAddress.email == '${start}a'`)).toEqual(['LONG-a']);
    expect(await numbers("orderNumber startsWith 'LONG'")).toEqual(['LONG-a', 'LONG-b']);
  });

  it('builds a missing one beside writes, and shows that in a signal meanwhile', async () => {
    const named = `select indexrelid::regclass::text as name, indisvalid from pg_index where indexrelid::regclass::text ^@ 'declared_orders_tags'`;
    const signals = async () =>
      bodyOf(await owner.get('/resources/signals?prefix=graph/fields/order/tags')).signals;
    // A build waits for older snapshots before it ends.
    await ordna.database.transaction(async (sql) => {
      const [{ name }] = await sql.query(named);
      await ordna.database.query(`drop index ${name}`);
      await waitFor(async () => (await signals())[0]?.code === 'FIELD_INDEX_BUILDING');
      await owner.actor('order', 'N1', [apply(addTag('meanwhile'))]);
    }, 'isolation level repeatable read');
    await waitFor(
      async () => (await ordna.database.query(named))[0]?.indisvalid && (await signals()).length === 0,
    );
    expect(
      bodyOf(await post({ edge: 'orders', filter: "tags anyof ['meanwhile']" })).orders.nodes,
    ).toHaveLength(1);
  });

  it.each([undefined, 'weight', 'weight desc', 'code desc'])(
    'read only a page at any depth, ordered by %s',
    async (orderBy) => {
      let after;
      for (let thousands = 0; thousands < 4; thousands++) {
        for (const paging of [{ after }, { before: after }]) {
          expect(
            (await explain({ edge: 'orders', orderBy, limit: 10, ...paging })).rowsRead,
          ).toBeLessThanOrEqual(22);
        }
        after = (await post({ edge: 'orders', orderBy, limit: 900, after })).body.orders.lastCursor;
      }
    },
  );
});

describe('limits', () => {
  const toAndFro = (depth, fields) =>
    depth === 0
      ? []
      : [
          {
            edge: depth % 2 ? 'orderLines' : 'order',
            limit: 1000,
            node: { fields, navigate: toAndFro(depth - 1, fields) },
          },
        ];
  const fromWide = (depth, fields = []) => ({
    edge: 'orders',
    filter: "orderNumber == 'WIDE'",
    node: { navigate: toAndFro(depth, fields) },
  });
  const refusal = (setting, status = 400) => ({ status, body: { error: { details: { setting } } } });

  beforeAll(async () => {
    const deliveryId = crypto.randomUUID();
    const line = { type: 'createOrderLine', deliveryId, productNumber: 'P', quantity: 1, unitPrice: 1 };
    await owner.actor('order', 'new', [
      createOrder('WIDE', { type: 'createDelivery', deliveryId }, ...Array(300).fill(line)),
    ]);
    await owner.actor('order', 'new', [createOrder('BIG', setFields({ blob: 'é'.repeat(MB) }))]);
  });

  it('carries a 20 MB answer, and refuses one past the limit', async () => {
    const copies = (count) =>
      Array.from({ length: count }, (_, at) => ({
        edge: 'orders',
        alias: `o${at}`,
        filter: "orderNumber == 'BIG'",
        node: { fields: ["dynamic->'blob'"] },
      }));
    const answer = await owner.graph(copies(10));
    expect(Object.values(answer).map(({ nodes }) => nodes[0].dynamic.blob === 'é'.repeat(MB))).toEqual(
      Array(10).fill(true),
    );
    expect(await owner.post('/resources/graph', copies(13))).toMatchObject(
      refusal('ORDNA_LIMIT_RESPONSE_BYTES'),
    );
  });

  it('stops an answer that would grow to terabytes', async () => {
    const fields = ['createdAt', 'lastModified', 'channelKey', `dynamic->'${'k'.repeat(900)}'`];
    expect(await post(fromWide(7, fields))).toMatchObject(refusal('ORDNA_LIMIT_RESPONSE_BYTES'));
  });

  it('refuses too many navigations, too deep ones, and too large or deep a body', async () => {
    const many = Array.from({ length: 51 }, (_, at) => ({ edge: 'skus', alias: `s${at}` }));
    expect((await owner.post('/resources/graph', many.slice(1))).status).toBe(200);
    expect(await owner.post('/resources/graph', many)).toMatchObject(refusal('ORDNA_LIMIT_NAVIGATIONS'));
    expect(await post(fromWide(9))).toMatchObject(refusal('ORDNA_LIMIT_NAVIGATION_DEPTH'));
    expect(await owner.post('/resources/graph', '['.repeat(100_000))).toMatchObject(
      refusal('ORDNA_LIMIT_REQUEST_DEPTH'),
    );
    expect(await owner.post('/resources/graph', ' '.repeat(9 * MB))).toMatchObject(
      refusal('ORDNA_LIMIT_REQUEST_BYTES', 413),
    );
  });

  it('cancels a query when its client hangs up, and times out one that waits', async () => {
    await ordna.restartWith({ ORDNA_LIMIT_QUERY_MS: String(QUERY_MS) });
    const waiting = async () =>
      (
        await ordna.database.query(
          `select from pg_locks where relation = 'skus'::regclass and not granted and database = (select oid from pg_database where datname = current_database())`,
        )
      ).length;
    await ordna.database.transaction(async (sql) => {
      await sql.query('lock table skus');
      const hangUp = new AbortController();
      const headers = { authorization: `Bearer ${owner.token}` };
      const request = fetch(`${ordna.url}/resources/graph?query=[{"edge":"skus"}]`, {
        headers,
        signal: hangUp.signal,
      });
      await waitFor(waiting);
      hangUp.abort();
      await expect(request).rejects.toThrow();
      await waitFor(async () => (await waiting()) === 0, QUERY_MS / 2);

      expect(await post({ edge: 'skus' })).toMatchObject(refusal('ORDNA_LIMIT_QUERY_MS'));
    });
  });
});
