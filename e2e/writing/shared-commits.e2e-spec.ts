import { bodyOf, createOrder, deliveryWith, holdLock, setChannel, startOrdna, waitFor } from '#testing';
import * as fc from 'fast-check';
import { randomUUID } from 'node:crypto';
import { outcomeOf, times } from './reading.js';

let ordna, owner;
beforeAll(async () => {
  ordna = await startOrdna({ replicas: { 'search-indexer': 0 } });
  owner = ordna.owner;
});
afterAll(() => ordna?.stop());

const place = (message, { client = owner, key = undefined } = {}) =>
  client.post('/resources/actors/order/new', [message], key && { 'idempotency-key': key });
const stored = (prefix) =>
  ordna.database.query(
    `select orders.xmin::text as transaction, id, order_number as number, identity_id from orders
     join event_commits on stream_id = id::text where order_number ^@ $1`,
    [prefix],
  );

test('orders that are placed at once share commits, and each gets its own answer, also when repeated', async () => {
  const placeAll = () => times(60, (at) => place(createOrder(`A${at}`), { key: `a${at}` }));
  const summary = ({ body, headers }) => [body, headers.get('etag'), headers.get('ordna-position')];
  const answers = await placeAll();
  const rows = await stored('A');
  expect(new Set(rows.map(({ transaction }) => transaction)).size).toBeLessThan(rows.length);
  for (const [at, { body, headers }] of answers.entries()) {
    const { id } = rows.find(({ number }) => number === `A${at}`);
    const paths = [id, `A${at}`].map((name) => `resources/actors/order/${name}`);
    expect([body, headers.get('etag')]).toEqual([{ paths, data: { create: 'OK' } }, '"1"']);
  }
  expect((await placeAll()).map(summary)).toEqual(answers.map(summary));
  expect(await stored('A')).toHaveLength(60);
});

test('whatever comes together, each request ends as it would alone, in the name of its own caller', async () => {
  const clerk = await ordna.userWith(['channelKey@actors'], { channelKey: ['WEB'] });
  const request = fc.record({
    number: fc.integer({ min: 0, max: 25 }),
    byClerk: fc.boolean(),
    channel: fc.constantFrom('WEB', 'WEB', 'SHOP'),
    isBroken: fc.constantFrom(false, false, false, true),
    hasKey: fc.boolean(),
  });
  const property = fc.asyncProperty(fc.array(request, { minLength: 30, maxLength: 40 }), async (requests) => {
    const prefix = randomUUID().slice(0, 8);
    const send = ({ number, byClerk, channel, isBroken, hasKey }, at) => {
      const last = { type: isBroken ? 'completeDelivery' : 'createDelivery', deliveryId: randomUUID() };
      const message = createOrder(`${prefix}-${number}`, setChannel(channel), ...deliveryWith({}), last);
      return place(message, { client: byClerk ? clerk : owner, key: hasKey ? `${prefix}${at}` : undefined });
    };
    const statuses = (await Promise.all(requests.map(send))).map(({ status }) => status);
    const isSound = ({ isBroken, byClerk, channel }) => !isBroken && !(byClerk && channel !== 'WEB');
    const winners = requests.filter((_, at) => statuses[at] === 200);
    const summary = (number, byClerk) => `${number} ${byClerk}`;

    expect([winners.every(isSound), statuses.every((status) => status < 500)]).toEqual([true, true]);
    expect(winners.map(({ number }) => number).sort()).toEqual(
      [...new Set(requests.filter(isSound).map(({ number }) => number))].sort(),
    );
    expect(
      (await stored(prefix)).map((row) => summary(row.number.slice(9), row.identity_id === clerk.id)).sort(),
    ).toEqual(winners.map(({ number, byClerk }) => summary(number, byClerk)).sort());
    // A refused request leaves its key unused.
    const keys = await ordna.database.query('select from idempotency_keys where key ^@ $1', [prefix]);
    expect(keys).toHaveLength(winners.filter(({ hasKey }) => hasKey).length);
  });
  await fc.assert(property, { seed: 3, numRuns: 8 });
});

test('one key on different requests is taken once', async () => {
  const answers = await times(20, (at) =>
    owner.post(`/resources/actors/order/K${at}`, [createOrder()], { 'idempotency-key': 'same' }),
  );
  expect(answers.filter(({ status }) => status === 200)).toHaveLength(1);
  expect(answers.filter(({ body }) => body.error?.code === 'IDEMPOTENCY_KEY_REUSED')).toHaveLength(19);
  expect(await stored('K')).toHaveLength(1);
});

test('a request that waits for a lock holds up no other', async () => {
  const id = randomUUID();
  const release = await holdLock(
    ordna.database,
    `insert into event_streams values ('order', '${id}'); delete from event_streams where stream_id = '${id}'`,
  );
  const others = () => times(15, () => place(createOrder()));
  const [before, held, after] = [
    others(),
    owner.post(`/resources/actors/order/${id}`, [createOrder()]),
    others(),
  ];
  try {
    [...(await before), ...(await after)].forEach(bodyOf);
    await waitFor(async () => (await ordna.database.query(`select from pg_locks where not granted`)).length);
  } finally {
    await release();
  }
  expect(outcomeOf(await held)).toBe(200);
});

test('a commit whose outcome is unknown is not tried again', async () => {
  await ordna.database.query(`
    create function break_off() returns trigger language plpgsql as $$ begin raise connection_failure; end $$;
    create constraint trigger break_off after insert on orders initially deferred for each row execute function break_off();
    create sequence inserts;
    create function count_insert() returns trigger language plpgsql as $$ begin perform nextval('inserts'); return new; end $$;
    create trigger count_insert before insert on orders for each row execute function count_insert()`);
  const answers = await times(30, () => place(createOrder()));
  const [{ inserts }] = await ordna.database.query('select last_value::int as inserts from inserts');
  await ordna.database.query('drop function break_off, count_insert cascade');
  expect([inserts, answers.map(outcomeOf)]).toEqual([30, Array(30).fill('503 DATABASE_UNAVAILABLE')]);
});
