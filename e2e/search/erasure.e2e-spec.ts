import { elasticsearchAccess, Settings } from '#settings';
import {
  addTag,
  apply,
  bodyOf,
  create,
  createOrder,
  holdLock,
  rewind,
  setChannel,
  setFields,
  startOrdna,
  waitFor,
} from '#testing';
import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  addOrder,
  addRepair,
  change,
  countOf,
  define,
  give,
  linkPayment,
  relate,
  REPAIRS,
  send,
  textField,
} from '../access/shop.js';
import { answerOf, eventually, Reader } from '../changes/support/copies.js';
import { cliOf } from '../cli/cli-process.js';
import { outcomeOf, tablesHolding } from '../iam/iam-api.js';
import { historyOf, idOf, nodesOf, orderOf, waitForSignal } from '../writing/reading.js';

const ERASE = { type: 'erase' };
const HISTORY = { type: 'getCheckpoints' };

let ordna, owner, cli, user;
beforeAll(async () => {
  ordna = await startOrdna({ separate: ['actors'] });
  [owner, cli, user] = [ordna.owner, cliOf(ordna), await ordna.userWith([])];
  await define(owner, {
    'actors/ticket/types/repair': REPAIRS,
    'graph/order/fields/nickname': textField('nickname'),
    'graph/order/edges/siblings': {
      field: 'customerNumber',
      relatedSet: 'orders',
      relatedField: 'customerNumber',
      cardinality: 'many',
    },
    'graph/payment/search': { fields: { paymentNumber: 'keyword' }, edges: ['orders'] },
  });
});
afterAll(() => ordna?.stop());

/** One word, which every index keeps as it is. */
const newName = () =>
  `q${randomUUID()
    .slice(0, 8)
    .replace(/\d/g, (digit) => 'ghijklmnop'[digit])}wood`;
const addressOf = (name) => ({
  name: `Zelda ${name}`,
  email: `${name}@example.com`,
  city: `${name}by`,
  countryCode: 'SE',
});
const note = (text) => ({ type: 'addNote', text });

/** An order with the name in every place that can hold one, some of them only in its past. */
async function orderFor(name, ...commands) {
  const order = await addOrder(
    owner,
    `N-${randomUUID().slice(0, 8)}`,
    'SE',
    { type: 'setInvoiceAddress', ...addressOf(name) },
    { type: 'setCustomerNumber', value: `C-${name}` },
    ...commands,
  );
  const { id, deliveryId, orderLineId } = order;
  const [noteId, adjustmentId] = [randomUUID(), randomUUID()];
  await change(
    owner,
    'order',
    id,
    { type: 'setDeliveryAddress', deliveryId, ...addressOf(name) },
    { type: 'setDeliveryDynamicFields', deliveryId, fields: { door: name } },
    { type: 'setOrderLineDynamicFields', orderLineId, fields: { engraving: [name] } },
    { type: 'createAdjustment', adjustmentId, kind: 'fee', amount: 5, dynamic: { for: name } },
    { type: 'createAdjustment', kind: 'discount', amount: -2, dynamic: { [name]: 1 } },
    { ...note(`Call ${name}`), noteId },
    note(`${name} called`),
    setFields({ nickname: name }),
  );
  await change(
    owner,
    'order',
    id,
    { type: 'deleteNote', noteId },
    { type: 'deleteAdjustment', adjustmentId },
    { type: 'setInvoiceAddress', careOf: name },
  );
  return order;
}

/** The tables, Elasticsearch indexes and mail files that hold the text. */
async function placesHolding(text) {
  const folder = join(ordna.dataDir, 'mail');
  const files = existsSync(folder) ? readdirSync(folder) : [];
  const places = [
    ...(await tablesHolding(ordna.database, text)),
    ...files.filter((file) => readFileSync(join(folder, file), 'utf8').includes(text)).map(() => 'mail'),
  ];
  const settings = new Settings(ordna.environment);
  if (!settings.elasticsearchUrl) return places;
  const { nodes, headers } = elasticsearchAccess(settings);
  const body = JSON.stringify({
    size: 0,
    query: { query_string: { query: `*${text}*`, fields: ['*'], lenient: true } },
  });
  const answer = await fetch(`${nodes[0]}/${settings.namespace}*/_search`, {
    method: 'POST',
    body,
    headers: { ...headers, 'content-type': 'application/json' },
  });
  return (await answer.json()).hits.total.value > 0 ? [...places, 'search.elasticsearch'] : places;
}

const found = (name) =>
  countOf(owner, 'orders', { phrase: name, phraseFields: '*', phraseMode: 'forgiving' });
const expectGone = (name) => eventually(async () => expect(await placesHolding(name)).toEqual([]));
const books = () =>
  owner.graph([
    {
      edge: 'orders',
      limit: 0,
      aggregates: {
        a: {
          by: ['channelKey', 'invoiceAddress.countryCode'],
          sum: ['orderTotal', 'orderTaxTotal', 'orderDiscountTotal'],
        },
      },
    },
    {
      edge: 'orderLines',
      limit: 0,
      aggregates: {
        a: {
          by: ['productNumber', 'delivery.deliveryAddress.countryCode'],
          sum: ['quantity', 'orderLineTotal'],
        },
      },
    },
    { edge: 'payments', limit: 0, aggregates: { a: { sum: ['chargedBalance'] } } },
  ]);

async function replay() {
  const { replayId } = bodyOf(await owner.post('/resources/replay'));
  return (await waitForSignal(owner, 'graph/replay', { replayId, state: 'done' })).properties.repaired;
}

describe('ordna erase', () => {
  const [name, other] = [newName(), newName()];
  const { email } = addressOf(name);
  let living, deleted, corrected, neighbour, sharedPayment;
  beforeAll(async () => {
    const pay = async (holder) =>
      idOf(
        await owner.actor('payment', 'new', [
          create({ currencyCode: 'SEK' }, setFields({ holder })),
          { type: 'charge', body: { amount: 13 } },
        ]),
      );
    sharedPayment = await pay('a firm');
    living = await orderFor(name, linkPayment(await pay(name)), linkPayment(sharedPayment));
    deleted = await orderFor(name, linkPayment(await pay(name)));
    corrected = await orderFor(name);
    neighbour = await orderFor(other, linkPayment(sharedPayment));
    await change(
      owner,
      'order',
      corrected.id,
      { type: 'setInvoiceAddress', email: 'typo@example.com' },
      { type: 'setDeliveryAddress', deliveryId: corrected.deliveryId, email: null },
    );
    for (let round = 0; round < 33; round++) await change(owner, 'order', living.id, addTag(`t${round}`));
    await owner.actor('order', living.id, [rewind((await historyOf(owner, 'order', living.id))[2])]);
    await addRepair(owner, 'SE', relate('lines', living.orderLineId), note(name), {
      type: 'createItem',
      itemTypeKey: 'part',
      dynamic: { by: name },
    });
    await owner.actor('ticket', await addRepair(owner, 'SE', relate('orders', deleted.id), note(name)), [
      { type: 'delete' },
    ]);

    await give(ordna, user, { acl: ['actors', 'graph:query'] });
    for (const client of [owner, user]) {
      bodyOf(
        await client.post(`/resources/actors/order/${living.id}`, [HISTORY], { 'idempotency-key': 'one' }),
      );
      bodyOf(
        await client.post(
          '/resources/actors/order',
          [deleted, neighbour].map(({ id }) => ({ id, messages: [HISTORY] })),
          { 'idempotency-key': 'many' },
        ),
      );
    }
    await owner.actor('order', deleted.id, [{ type: 'delete' }]);
    bodyOf(
      await owner.post('/resources/sendings', {
        to: email.toUpperCase(),
        category: 'receipt',
        subject: name,
        bodyText: name,
        dynamic: { name },
      }),
    );
    await waitFor(async () => (await placesHolding(name)).includes('mail'));
    expect(await found(name)).toBe(2);
  });

  test('with --dry-run --json gives what is held, and without an answer erases nothing', async () => {
    const held = await cli.json(['erase', '--email', email.toUpperCase(), '--dry-run']);
    expect(held.actors.map(({ type, reason, isDeleted }) => [type, reason, isDeleted].join()).sort()).toEqual(
      [
        'order,current,false',
        'order,current,true',
        'order,former,false',
        'payment,linked,false',
        'payment,linked,false',
        'ticket,linked,false',
        'ticket,linked,true',
      ],
    );
    expect(held.actors.find(({ id }) => id === living.id).node).toMatchObject({
      invoiceAddress: addressOf(name),
      notes: [{ text: `${name} called` }],
    });
    for (const { history } of held.actors) expect(JSON.stringify(history)).toContain(name);
    expect(held).toMatchObject({
      isComplete: true,
      mail: [{ category: 'receipt', dynamic: { name } }],
      others: [{ id: sharedPayment, reason: 'shared' }],
    });

    for (const input of ['', 'no\n']) {
      const { status, stdout, stderr } = await cli.run(['erase', '--email', email], { input });
      expect([status, stdout, stderr]).toEqual([
        1,
        expect.stringContaining(`${deleted.number} (deleted)`),
        expect.stringContaining('Nothing was erased'),
      ]);
    }
    const tables = [
      'event_commits',
      'event_streams',
      'former_rows',
      'idempotency_keys',
      'notes',
      'sendings',
      'ticket_items',
    ].map((table) => `public.${table}`);
    expect(await placesHolding(name)).toEqual(
      expect.arrayContaining([...tables, 'mail', expect.stringMatching(/^search\./)]),
    );
  });

  test('leaves each actor whole or erased when the service dies half-way, and nothing once it is run again', async () => {
    const before = await books();
    const queries = [
      {
        edge: 'orders',
        node: {
          fields: ['invoiceAddress', 'dynamic'],
          navigate: [{ edge: 'notes', node: { fields: ['text'] } }],
        },
      },
      { edge: 'deliveries', filter: `order.customerNumber == 'C-${name}'` },
      { edge: 'orders', filter: `nickname == '${name}'` },
      { edge: 'notes', filter: `text contains '${name}'` },
    ];
    const readers = queries.map((query) => new Reader(owner, query));
    for (const reader of readers) await reader.drain();
    expect(readers.map(({ nodes }) => nodes.size)).toEqual([3, 2, 2, 3]);

    // The stored answers are rewritten last, so the orders' transaction waits there with all else done.
    const history = await historyOf(owner, 'order', living.id);
    const release = await holdLock(ordna.database, 'select from idempotency_keys for update');
    const first = cli.start(['erase', '--email', email], { input: 'yes\n' });
    await waitFor(
      async () =>
        (
          await ordna.database.query(
            `select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`,
          )
        ).length > 0,
    );
    first.child.kill('SIGKILL');
    await Promise.all([first.ended, ordna.service('actors').kill()]);
    await release();
    await ordna.service('actors').start();
    expect(await historyOf(owner, 'order', living.id)).toEqual(history);
    expect(await placesHolding(name)).not.toContain('public.payments');

    expect(await cli.succeed(['erase', '--email', email, '--yes'])).toContain('Erased 7 actors');
    expect(await placesHolding(name)).toEqual([]);
    expect([await found(name), await found(other), await books()]).toEqual([0, 1, before]);
    for (const reader of readers) {
      await reader.drain();
      expect(reader.nodes).toEqual(await answerOf(owner, reader.query));
    }
    expect(
      await orderOf(owner, living.number, ['invoiceAddress', 'customerNumber', 'dynamic', 'erasedAt']),
    ).toMatchObject({
      invoiceAddress: { countryCode: 'SE' },
      customerNumber: null,
      dynamic: {},
      erasedAt: expect.any(String),
    });
  });

  test('a repeated request, a rewind, a replay and a rebuilt index bring nothing back', async () => {
    const again = await owner.post(
      '/resources/actors/order',
      [deleted, neighbour].map(({ id }) => ({ id, messages: [HISTORY] })),
      { 'idempotency-key': 'many' },
    );
    expect([again.status, again.text.includes(name), again.text.includes(other)]).toEqual([200, false, true]);
    await owner.actor('order', living.id, [rewind((await historyOf(owner, 'order', living.id))[1])]);
    expect((await orderOf(owner, living.number, ['erasedAt'])).erasedAt).not.toBeNull();
    expect(await replay()).toBe(0);
    await ordna.database.query('truncate orders, notes');
    expect(await replay()).toBeGreaterThan(0);
    await expectGone(name);
    expect(await cli.succeed(['erase', '--email', email])).toContain('nothing to erase');
  });

  test('--customer finds the orders of a number, and the mail to their address', async () => {
    bodyOf(
      await owner.post('/resources/sendings', {
        to: addressOf(other).email,
        category: 'receipt',
        subject: 'Hello',
      }),
    );
    const { actors, mail } = await cli.json(['erase', '--customer', `C-${other}`, '--yes']);
    expect([actors.map(({ id }) => id), mail.length]).toEqual([[neighbour.id], 1]);
    await expectGone(other);
  });
});

test.each([0, 1, 2])(
  'an address is erased in all its spellings, when asked for in spelling %i',
  async (asked) => {
    const name = newName();
    const spellings = [
      `zo\u00eb.${name}@b\u00fccher.example`,
      `zo\u00eb.${name}@xn--bcher-kva.example`,
      `zoe\u0308.${name}@b\u00fccher.example`,
    ];
    const orderTo = (email) =>
      addOrder(owner, `N-${randomUUID().slice(0, 8)}`, 'SE', { type: 'setInvoiceAddress', email });
    const orders = [await orderTo(spellings[0].normalize('NFD'))];
    for (const to of spellings) {
      orders.push(await orderTo(to));
      bodyOf(await owner.post('/resources/sendings', { to, category: 'receipt', subject: 'Thanks' }));
    }
    await orderTo(`zo\u00eb.${name}@bucher.example`);

    const { actors, mail } = await cli.json(['erase', '--email', spellings[asked], '--yes']);
    expect(actors.map(({ id }) => id).sort()).toEqual(orders.map(({ id }) => id).sort());
    expect(mail).toHaveLength(3);
    for (const email of spellings)
      expect(bodyOf(await owner.post('/resources/erasure/mail?preview', { email })).sendings).toEqual([]);
  },
);

describe('the message', () => {
  test.each([
    ['with history before and after it', () => [[HISTORY, ERASE, HISTORY]]],
    ['with only the history before it', () => [[HISTORY, ERASE]]],
    ['before a rewind', (first) => [[ERASE, rewind(first)]]],
    ['after a rewind', (first) => [[rewind(first), ERASE]]],
    ['after a change', (_first, name) => [[apply(note(name), setFields({ late: name })), ERASE]]],
    ['before a deletion', () => [[ERASE, { type: 'delete' }]]],
    ['after a deletion', () => [[{ type: 'delete' }, ERASE]]],
    ['in a later entry than a deletion', () => [[{ type: 'delete' }], [ERASE], [ERASE]]],
    [
      'between other entries',
      (first, name) => [[apply(note(name)), HISTORY], [ERASE], [rewind(first)], [HISTORY]],
    ],
  ])('leaves nothing %s', async (_case, entriesOf) => {
    const name = newName();
    const { id, number } = await orderFor(name);
    const entries = entriesOf((await historyOf(owner, 'order', id))[1], name).map((messages) => ({
      id: number,
      messages,
    }));
    const { results } = bodyOf(
      await owner.post('/resources/actors/order', entries, { 'idempotency-key': id }),
    );
    expect(results.map(({ status }) => status)).toEqual(entries.map(() => 200));
    await expectGone(name);
  });

  test('erases nothing in a preview or a request that fails, and keeps what is written after it', async () => {
    const name = newName();
    const { id, number } = await orderFor(name);
    const history = await historyOf(owner, 'order', id);
    bodyOf(await owner.post(`/resources/actors/order/${id}?preview`, [ERASE]));
    await owner.post('/resources/actors/order', [
      { id, messages: [ERASE, apply({ type: 'deleteNote', noteId: id })] },
    ]);
    expect(await historyOf(owner, 'order', id)).toEqual(history);

    await owner.actor('order', id, [
      ERASE,
      apply({ type: 'setInvoiceAddress', name: 'Erased customer' }, note('On request')),
    ]);
    expect(
      await orderOf(owner, number, ['invoiceAddress.name'], [{ edge: 'notes', node: { fields: ['text'] } }]),
    ).toMatchObject({
      invoiceAddress: { name: 'Erased customer' },
      notes: { nodes: [{ text: 'On request' }] },
    });
    expect(await replay()).toBe(0);
    await expectGone(name);
  });

  test('reaches a deleted order by its number, without touching a later one of that number', async () => {
    const name = newName();
    const [first, second] = [await orderFor(name), await orderFor(name)];
    for (const { id } of [first, second]) await owner.actor('order', id, [{ type: 'delete' }]);
    expect(await placesHolding(name)).toContain('public.event_commits');
    await owner.actor('order', 'new', [createOrder(second.number, setFields({ kept: 1 }))]);
    await owner.actor('order', first.number, [ERASE]);
    await owner.post('/resources/actors/order', [
      { id: second.id, messages: [ERASE] },
      { id: second.number, messages: [apply(addTag('living'))] },
    ]);
    expect(await orderOf(owner, second.number, ['dynamic', 'tags'])).toEqual({
      dynamic: { kept: 1 },
      tags: ['living'],
    });
    expect(
      [
        await send(owner, 'order', 'NEVER', ERASE),
        await send(owner, 'order', randomUUID(), ERASE),
        await send(owner, 'sku', 'A', ERASE),
      ].map(({ status }) => status),
    ).toEqual([404, 404, 400]);
    await expectGone(name);
  });

  test('needs erasure:run beside the right to the actor, as the actor last was', async () => {
    const name = newName();
    const [own, foreign] = [await orderFor(name), await orderFor(name)];
    await owner.actor('order', foreign.id, [apply(setChannel('NO')), { type: 'delete' }]);
    const search = () => user.post('/resources/erasure/search', { email: addressOf(name).email });
    for (const acl of [
      ['actors', 'graph'],
      ['erasure:run', 'actors/order:delete'],
    ]) {
      await give(ordna, user, { acl });
      expect(outcomeOf(await send(user, 'order', own.id, ERASE))).toBe('403 FORBIDDEN');
    }
    await give(ordna, user, {
      acl: ['erasure:run', 'channelKey@nickname@actors'],
      accessAttributes: { channelKey: ['SE'], nickname: [name] },
    });
    expect(bodyOf(await search())).toEqual({
      actors: [expect.objectContaining({ id: own.id })],
      others: [],
      emails: [],
      customerNumbers: [],
      isComplete: false,
    });
    expect((await user.get(`/resources/erasure/order/${own.id}`)).text).not.toContain(name);
    const refused = [
      await send(user, 'order', foreign.id, ERASE),
      await send(user, 'order', foreign.number, ERASE),
      await user.get(`/resources/erasure/order/${foreign.id}`),
      await send(user, 'order', own.id, ERASE, apply(setChannel('NO'))),
    ];
    expect(refused.map(({ status }) => status)).toEqual([403, 403, 403, 403]);
    expect(outcomeOf(await send(user, 'order', own.id, ERASE))).toBe('200');
  });

  test('makes a feed reader whose rights hung on an erased value start again', async () => {
    const name = newName();
    const { id } = await orderFor(name);
    await give(ordna, user, { acl: ['nickname?@graph'], accessAttributes: { nickname: [name] } });
    const readers = ['orders', 'deliveries'].map((edge) => new Reader(user, { edge }));
    for (const reader of readers) expect((await reader.drain()).nodes).toHaveLength(1);
    await owner.actor('order', id, [ERASE]);
    for (const reader of readers) expect(outcomeOf(await reader.ask())).toBe('410 CURSOR_EXPIRED');
  });
});

test('an import of the old file brings nothing back, and still corrects the amounts', async () => {
  const name = newName();
  const rowsWith = (...prices) =>
    [
      'order number,name,email,gift message,sku,quantity,unit price',
      ...prices.map(([number, sku, price]) =>
        [number, name, `${name}@example.com`, `For ${name}`, sku, 1, price].join(),
      ),
    ].join('\n');
  const load = (content, ...flags) =>
    cli.run(['import', 'orders', cli.file('orders.csv', content), '--currency', 'SEK', ...flags]);
  await load(rowsWith(['I-1', 'A', 10], ['I-2', 'A', 10]));
  await owner.actor('order', 'I-2', [{ type: 'delete' }]);
  expect(await cli.succeed(['erase', '--email', `${name}@example.com`, '--yes'])).toContain(
    'Erased 2 actors',
  );

  for (const flags of [[], ['--update'], ['--update']]) {
    const { status, stdout, stderr } = await load(
      rowsWith(['I-1', 'A', 12], ['I-1', 'B', 5], ['I-2', 'A', 10]),
      ...flags,
    );
    expect([status, stdout + stderr]).toEqual([0, expect.stringContaining('erased and deleted')]);
  }
  expect(
    await nodesOf(owner, 'orders', "orderNumber startsWith 'I-'", ['orderNumber', 'orderTotal']),
  ).toEqual([{ orderNumber: 'I-1', orderTotal: 17 }]);
  await expectGone(name);
});
