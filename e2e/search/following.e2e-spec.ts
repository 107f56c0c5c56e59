import { searchSourcesOf } from '#graph-model';
import { createOrder, waitFor } from '#testing';
import { randomUUID } from 'node:crypto';
import { holdJobs, refuseDocuments } from './interference.js';
import { line, startSearchSystem } from './search-system.js';

let system, owner, find, apply, register;
beforeAll(async () => ({ owner, find, apply, register } = system = await startSearchSystem()));
afterAll(() => system?.stop());

const create = async (type, body) => {
  const id = randomUUID();
  await owner.actor(type, id, [
    type === 'order' ? createOrder(undefined, ...body) : { type: 'create', body },
  ]);
  return id;
};
const remove = (type, id) => owner.actor(type, id, [{ type: 'delete' }]);
const pending = async () => (await system.database.query('select from pending_changes')).length;

test('a search on a new store waits for its index', async () => {
  expect(await find('sku', 'anything', { minPosition: undefined })).toEqual([]);
  await system.signal(
    'sku',
    ({ code, properties }) => code === 'SEARCH_INDEX_CURRENT' && properties.state === 'idle',
  );
});

test('after each command, the documents equal ones built from scratch and the old text is gone', async () => {
  const [deliveryId, spareId, orderLineId] = [randomUUID(), randomUUID(), randomUUID()];
  const id = await create('order', []);
  const paymentId = await create('payment', { currencyCode: 'EUR' });
  const steps = [
    [{ type: 'setCustomerNumber', value: 'CUST-1' }, 'cust-1'],
    [{ type: 'setCustomerNumber', value: 'CUST-2' }, 'cust-2', 'cust-1'],
    [{ type: 'setInvoiceAddress', name: 'Ann Lee', phone: '+46 70-123' }, '"ann lee" 4670123'],
    [{ type: 'setInvoiceAddress', name: 'Bo Berg' }, 'berg', 'ann'],
    [{ type: 'createDelivery', deliveryId, shippingPrice: 5 }],
    [{ type: 'createDelivery', deliveryId: spareId }],
    [{ type: 'setDeliveryAddress', deliveryId, city: 'Malmö' }, 'malmo'],
    [{ type: 'setDeliveryAddress', deliveryId, city: 'Łódź' }, 'lodz', 'malmo'],
    [line(deliveryId, 'Copper kettle', { orderLineId }), 'kettle'],
    [{ type: 'setOrderLineQuantity', orderLineId, quantity: 3 }],
    [{ type: 'setOrderLineDynamicFields', orderLineId, fields: { note: 'x' } }],
    [{ type: 'setDeliveryDynamicFields', deliveryId, fields: { note: 'x' } }],
    [{ type: 'setDynamicFields', fields: { note: 'x' } }],
    [{ type: 'addTag', key: 'gift' }],
    [{ type: 'removeTag', key: 'gift' }],
    [{ type: 'setChannelKey', value: 'web' }],
    [{ type: 'linkPayment', paymentId }],
    [{ type: 'deleteOrderLine', orderLineId }, 'lodz', 'kettle'],
    [{ type: 'setOrderState', orderState: 'confirmed' }],
    [{ type: 'cancelDelivery', deliveryId: spareId }],
    [{ type: 'completeDelivery', deliveryId }],
  ];
  for (const [command, found, gone] of steps) {
    await apply('order', id, command);
    if (found) expect(await find('order', found)).toEqual([id]);
    if (gone) expect(await find('order', gone)).toEqual([]);
    const differences = await Promise.all(['order', 'delivery'].map(system.differences));
    expect([command.type, ...differences.flat()]).toEqual([command.type]);
  }

  const { data } = await owner.actor('order', id, [{ type: 'getCheckpoints' }]);
  await owner.actor('order', id, [
    { type: 'rewind', body: { checkpointId: data.getCheckpoints[1].checkpointId } },
  ]);
  expect([await find('order', 'cust-1'), await find('delivery', 'lodz')]).toEqual([[id], []]);
  await remove('order', id);
  expect(await find('order', 'cust-1')).toEqual([]);
  for (const node of ['order', 'delivery', 'payment']) expect(await system.differences(node)).toEqual([]);
});

test('changes that arrive while their order is being indexed leave the newest state', async () => {
  const id = await create('order', []);
  const rename = (number) => apply('order', id, { type: 'setCustomerNumber', value: `race${number}` });
  await Promise.all(Array.from({ length: 30 }, (_, number) => rename(number)));
  const [stored] = await system.database.query('select customer_number from orders where id = $1', [id]);
  expect(await find('order', stored.customer_number)).toEqual([id]);
  expect(await system.differences('order')).toEqual([]);
});

test.each(['commit', 'rollback'])(
  'an open transaction stalls nothing, and its %s skips nothing',
  async (end) => {
    const [slow, quick] = await system.createOrders([[], []]);
    await system.database.withConnection(async (sql) => {
      await sql.query('begin');
      await sql.query('update orders set customer_number = $2 where id = $1', [slow, `slow${end}`]);
      await sql.query('insert into pending_changes (position, changes) values ($1, $2)', [
        owner.position,
        JSON.stringify([{ table: 'orders', ids: [slow], rows: [] }]),
      ]);
      await apply('order', quick, { type: 'setCustomerNumber', value: `quick${end}` });
      expect(await find('order', `quick${end}`)).toEqual([quick]);
      await sql.query(end);
    });
    expect(await find('order', `slow${end}`)).toEqual(end === 'commit' ? [slow] : []);
  },
);

test('an erased identity is no longer in the index', async () => {
  const id = randomUUID();
  const path = `/resources/iam/principals/${id}`;
  await owner.put(path, { properties: { name: 'Zacharias Vanish', email: 'zv@example.com' } });
  expect(await find('identity', 'zacharias')).toEqual([id]);
  expect((await owner.delete(path)).status).toBeLessThan(300);
  expect([await find('identity', '*achari*'), await find('identity', 'zv@example.com')]).toEqual([[], []]);
  expect(await system.differences('identity')).toEqual([]);
});

test('a typed node is found in its base index, and only under its own type', async () => {
  const ids = [];
  for (const typeKey of ['rma', 'claim']) {
    await register(`actors/ticket/types/${typeKey}`, { graphSetName: `${typeKey}Tickets` });
    ids.push(await create('ticket', { typeKey, externalReference: 'shared-reference' }));
  }
  expect(await find('ticket', 'shared')).toEqual(ids.toSorted());
  expect(await find('ticket.rma', 'shared')).toEqual([ids[0]]);
});

test('a document that keeps failing holds its position back, is reported, and heals by itself', async () => {
  const allow = await refuseDocuments(system, await system.settled('sku'));
  const id = await create('sku', { skuNumber: 'STUBBORN' });
  const { properties } = await system.signal('sku', ({ severity }) => severity === 'error');
  expect(properties).toMatchObject({ state: 'failed', lag: 1, error: expect.any(String) });
  expect(await pending()).toBe(1);

  const [other] = await system.createOrders([['unhindered']]);
  await waitFor(async () => (await find('order', 'unhindered', { minPosition: undefined })).includes(other));
  await allow();
  expect(await find('sku', 'stubborn')).toEqual([id]);
  await system.signal(
    'sku',
    ({ severity, properties }) => severity === 'information' && properties.lag === 0,
  );
});

test('rows that share a batch with a failing one leave the outbox without it', async () => {
  const [skuId, orderId] = [await create('sku', { skuNumber: 'SPOILER' }), await create('order', [])];
  await waitFor(async () => (await pending()) === 0);
  const allow = await refuseDocuments(system, await system.settled('sku'));
  const changes = [
    ['orders', orderId],
    ['skus', skuId],
    ['orders', orderId],
  ].map(([table, id]) => JSON.stringify([{ table, ids: [id], rows: [] }]));
  await system.database.query(
    'insert into pending_changes (position, changes) select $1, unnest($2::json[])',
    [owner.position, changes],
  );
  await waitFor(async () => (await pending()) === 1);
  expect(
    await system.database.query(
      'select tables, is_rejected, rejections > 0 as is_counted from pending_changes',
    ),
  ).toEqual([{ tables: ['skus'], is_rejected: true, is_counted: true }]);
  await allow();
  await waitFor(async () => (await pending()) === 0);
});

describe('announcing again', () => {
  const addFailed = (count, age, rejections = 0) =>
    `insert into pending_changes (position, changes, attempts, rejections, is_rejected, published_at)
     select ${owner.position}, '[]', 1, ${rejections}, ${rejections > 0}, now() - interval '${age}'
       from generate_series(1, ${count});`;

  test('waits longer for a change that was often rejected', async () => {
    await system.database.query(addFailed(1, '3 seconds', 50) + addFailed(1, '3 seconds'));
    await waitFor(async () => (await pending()) < 2);
    const left = `select rejections from pending_changes where published_at < now() - interval '3 seconds'`;
    expect(await system.database.query(left)).toEqual([{ rejections: 50 }]);
    await system.database.query(`update pending_changes set published_at = now() - interval '33 seconds'`);
    await waitFor(async () => (await pending()) === 0);
  });

  test('starts with the change that has waited longest, however many are ahead of it', async () => {
    await system.database.query(`
      create table announced (was timestamptz, at timestamptz default now());
      create function note_announced() returns trigger language plpgsql as $$
        begin insert into announced values (old.published_at); return new; end $$;
      create trigger note_announced before update on pending_changes for each row execute function note_announced();
      ${addFailed(1000, '3 seconds')} ${addFailed(1, '1 hour')}`);
    await waitFor(async () => (await pending()) === 0);
    const [first] = await system.database.query(
      `select was < now() - interval '1 hour' as is_oldest from announced order by at, was limit 1`,
    );
    await system.database.query('drop function note_announced cascade; drop table announced');
    expect(first).toEqual({ is_oldest: true });
  });
});

describe('configuration', () => {
  const ORDER = {
    fields: { orderNumber: 'keyword', note: 'text', tags: 'keyword' },
    edges: ['deliveries', 'payments', 'asset'],
  };
  let id, assetId, paymentId;

  beforeAll(async () => {
    const deliveryId = randomUUID();
    await register('actors/asset/types/tool', { graphSetName: 'tools' });
    assetId = await create('asset', { typeKey: 'tool', externalReference: 'drill' });
    paymentId = await create('payment', { currencyCode: 'EUR', externalReference: 'wired' });
    id = await create('order', [
      { type: 'setDynamicFields', fields: { note: 'Fragile glass', other: 'Sturdy oak', assetId } },
      { type: 'addTag', key: 'rush-job' },
      { type: 'createDelivery', deliveryId },
      line(deliveryId, 'Vase', { productNumber: 'VASE-1' }),
    ]);
  });

  test('a change rebuilds the indexes that it reaches, and a search at its position sees it', async () => {
    const untouched = await Promise.all(['payment', 'sku', 'identity'].map(system.settled));
    await register('graph/order/fields/note', { type: 'text', source: "dynamic->'note'" });
    await register('graph/order/fields/assetId', { type: 'uuid', source: "dynamic->'assetId'" });
    await register('graph/order/edges/asset', {
      field: 'assetId',
      relatedSet: 'assets',
      cardinality: 'single',
    });
    await register('graph/order/search', ORDER);
    await register('graph/orderLine/search', {
      fields: { description: 'text' },
      edges: ['sku'],
      standalone: false,
    });
    expect(await find('order', 'fragile rushjob drill vase')).toEqual([id]);
    expect(await Promise.all(['payment', 'sku', 'identity'].map(system.settled))).toEqual(untouched);
  });

  test('related nodes reindex what contains them as they come, change and go', async () => {
    const skuId = await create('sku', { skuNumber: 'VASE-1', name: 'Amphora' });
    expect([await find('order', 'amphora'), (await find('delivery', 'amphora')).length]).toEqual([[id], 1]);
    await apply('sku', skuId, { type: 'setName', value: 'Urn' });
    expect([await find('order', 'amphora'), await find('order', 'urn')]).toEqual([[], [id]]);
    await apply('order', id, { type: 'linkPayment', paymentId });
    expect(await find('order', 'wired')).toEqual([id]);
    await apply('order', id, { type: 'unlinkPayment', paymentId });
    expect([await find('order', 'wired'), await system.differences('order')]).toEqual([[], []]);
    await apply('order', id, { type: 'linkPayment', paymentId });
    expect(await find('order', 'wired')).toEqual([id]);
    for (const [type, related, text] of [
      ['sku', skuId, 'urn'],
      ['asset', assetId, 'drill'],
      ['payment', paymentId, 'wired'],
    ]) {
      await remove(type, related);
      expect(await find('order', text)).toEqual([]);
    }
    expect(await system.differences('order')).toEqual([]);
  });

  test('the same value again, in any order, starts nothing', async () => {
    const before = await system.settled('order');
    await register('graph/order/search', { ...ORDER, edges: ORDER.edges.toReversed() });
    expect(await system.outcomeOf('order', await system.startJob('order', false))).toMatchObject({
      kind: 'update',
    });
    expect(await system.settled('order')).toBe(before);
  });

  test('while a redefined field is rebuilt, the rest is searched and its old text is not', async () => {
    const hold = await holdJobs(system);
    await register('graph/order/fields/note', { type: 'text', source: "dynamic->'other'" });
    await hold.reached('order');
    expect(await find('order', 'vase', { minPosition: undefined })).toEqual([id]);
    expect(await find('order', 'fragile', { minPosition: undefined })).toEqual([]);
    const unaffected = searchSourcesOf(await system.node('order')).filter(({ path }) => path !== 'note');
    expect(await find('order', 'vase', { sources: unaffected })).toEqual([id]);

    // The live generation misses this change, so it may not serve the field again when it is defined back.
    await apply('order', id, { type: 'setDynamicFields', fields: { note: 'Heavy iron' } });
    await waitFor(async () => (await pending()) === 0);
    await register('graph/order/fields/note', { type: 'text', source: "dynamic->'note'" });
    const waiting = find('order', 'heavy');
    await hold.release();
    expect(await waiting).toEqual([id]);
  });

  test('an index comes and goes with `standalone`', async () => {
    await register('graph/orderLine/search', { fields: { description: 'text' } });
    expect(await find('orderLine', 'vase')).toHaveLength(1);
    const name = await system.settled('orderLine');
    await owner.delete('/resources/registry/graph/orderLine/search');
    await waitFor(async () => (await system.generations('orderLine')).length === 0);
    expect(await system.engine.existingIndexes()).not.toContain(name);
  });
});
