import { addTag, apply, bodyOf, createOrder, setChannel, setFields, startOrdna, waitFor } from '#testing';
import { randomUUID } from 'node:crypto';
import { Webhook } from 'standardwebhooks';
import { eventually, startReceiver } from '../changes/support/copies.js';
import { cliOf } from '../cli/cli-process.js';
import { grant } from '../graph/support/grant-oracle.js';
import { apiToken, outcomeOf, unique } from '../iam/iam-api.js';

const PATH = '/resources/webhooks';

let ordna, owner, user;
const receivers = [];

beforeAll(async () => {
  const env = { ORDNA_WEBHOOK_ALLOW: '127.0.0.1', ORDNA_LIMIT_WEBHOOKS_PER_IDENTITY: '12' };
  ordna = await startOrdna({ env, replicas: { sendings: 2 } });
  ({ owner } = ordna);
  user = await ordna.userWith([]);
});
afterEach(async () => {
  for (const { key } of bodyOf(await owner.get(PATH)).webhooks) bodyOf(await owner.delete(`${PATH}/${key}`));
  for (const receiver of receivers.splice(0)) receiver.stop();
});
afterAll(() => ordna?.stop());

async function newReceiver() {
  receivers.push(await startReceiver());
  return receivers.at(-1);
}

/** A receiver with a webhook for the orders of a channel of its own. */
async function hook(client = owner, { channel = unique(), ...query } = {}) {
  const [receiver, key] = [await newReceiver(), unique('hook')];
  const body = {
    url: receiver.url,
    query: {
      edge: 'orders',
      filter: `channelKey startsWith '${channel}'`,
      node: { fields: ['tags'] },
      ...query,
    },
  };
  const { secret } = bodyOf(await client.put(`${PATH}/${key}`, body));
  return Object.assign(receiver, {
    key,
    channel,
    body,
    secret,
    ids: () => receiver.deliveries.flatMap(({ nodes }) => nodes.map(({ orderId }) => orderId)),
    signals: (properties) =>
      eventually(async () =>
        expect(bodyOf(await owner.get(`/resources/signals/webhooks/${key}`))).toMatchObject({ properties }),
      ),
  });
}

async function newOrder(channel, ...commands) {
  const id = randomUUID();
  await owner.actor('order', id, [createOrder(null, setChannel(channel), ...commands)]);
  return id;
}

test('posts the feed from now on, signed as Standard Webhooks specifies', async () => {
  const channel = unique();
  const earlier = await newOrder(channel);
  await newOrder(channel);
  const receiver = await hook(owner, { channel });
  await owner.actor('order', earlier, [apply(addTag('gift'))]);
  await waitFor(() => receiver.deliveries.length === 1);
  await owner.actor('order', earlier, [{ type: 'delete' }]);
  await waitFor(() => receiver.deliveries.length === 2);
  expect(receiver.deliveries).toEqual([
    { nodes: [{ orderId: earlier, tags: ['gift'] }], removed: [] },
    { nodes: [], removed: [earlier] },
  ]);
  const { body, headers } = receiver.attempts[0];
  expect(() => new Webhook(receiver.secret).verify(body.replace('gift', 'gifs'), headers)).toThrow(
    /signature/,
  );
  await receiver.signals({ state: 'current', backlog: 0, lastError: null });
});

test('shows its secret once, is read, tested and deleted by those who may', async () => {
  const { key, body, secret, deliveries } = await hook();
  const path = `${PATH}/${key}`;
  const shown = bodyOf(await owner.get(path));
  expect([secret, shown]).toMatchObject([expect.stringMatching(/^whsec_/), { key, ...body }]);
  expect(
    [shown, bodyOf(await owner.put(path, shown)), ...bodyOf(await owner.get(PATH)).webhooks].map(
      (each) => each.secret,
    ),
  ).toEqual(Array(3).fill(undefined));
  expect(bodyOf(await owner.post(`${path}/test`))).toEqual({ delivered: true, status: 204, error: null });
  expect(deliveries).toEqual([{ nodes: [], removed: [], isTest: true }]);
  expect(bodyOf(await owner.put(path, { ...body, renewSecret: true })).secret).toMatch(
    new RegExp(`^(?!${RegExp.escape(secret)})whsec_`),
  );

  await hook();
  await grant(ordna, user, [`webhooks/${key}:read`, 'webhooks/own:write']);
  expect(bodyOf(await user.get(PATH)).webhooks.map((each) => each.key)).toEqual([key]);
  const refused = [
    user.put(path, body),
    user.post(`${path}/test`),
    user.delete(path),
    user.get(`${PATH}/other`),
    user.put(`${PATH}/own`, body),
  ];
  expect((await Promise.all(refused)).map(outcomeOf)).toEqual(Array(5).fill('403 FORBIDDEN'));
  expect([await owner.delete(path), await owner.get(path)].map(outcomeOf)).toEqual(['204', '404 NOT_FOUND']);
  await waitFor(async () => (await owner.get(`/resources/signals/webhooks/${key}`)).status === 404);
});

test('backs off while the receiver is down, and then delivers all in order', async () => {
  const receiver = await hook(owner, { limit: 2 });
  receiver.respond = () => 503;
  const ids = [await newOrder(receiver.channel)];
  await waitFor(() => receiver.attempts.length >= 2);
  expect(new Set(receiver.attempts.map(({ headers }) => headers['webhook-id'])).size).toBe(1);
  while (ids.length < 7) ids.push(await newOrder(receiver.channel));
  await receiver.signals({ state: 'failing', backlog: 7, lastError: 'The receiver answered 503' });

  let [open, mostOpen] = [0, 0];
  receiver.respond = async () => {
    mostOpen = Math.max(mostOpen, ++open);
    await owner.get('/resources/me').finally(() => open--);
    return 200;
  };
  await receiver.signals({ state: 'current', backlog: 0, lastError: null });
  expect([receiver.ids(), mostOpen]).toEqual([ids, 1]);
  const bodiesById = Map.groupBy(receiver.attempts, ({ headers }) => headers['webhook-id']);
  expect([...bodiesById.values()].filter((same) => same.some(({ body }) => body !== same[0].body))).toEqual(
    [],
  );
});

test('receivers that hang delay no other, and a corrected URL gets what they missed', async () => {
  const channel = unique();
  const hanging = [];
  while (hanging.length < 10)
    hanging.push(Object.assign(await hook(owner, { channel }), { respond: () => new Promise(() => {}) }));
  const healthy = await hook(owner, { channel });
  const first = await newOrder(channel);
  await waitFor(() => hanging.every(({ attempts }) => attempts.length > 0));
  const second = await newOrder(channel);
  await eventually(() => expect(healthy.ids()).toEqual([first, second]));
  // Each still waits for its first answer, so no timeout has made room.
  expect(bodyOf(await owner.get(PATH)).webhooks.map(({ lastError }) => lastError)).toEqual(
    Array(11).fill(null),
  );

  const moved = Object.assign(await newReceiver(), { secret: hanging[0].secret });
  bodyOf(await owner.put(`${PATH}/${hanging[0].key}`, { ...hanging[0].body, url: moved.url }));
  hanging[0].stop();
  await eventually(() =>
    expect(moved.deliveries).toMatchObject([{ nodes: [{ orderId: first }, { orderId: second }] }]),
  );

  await hook();
  const { status, body } = await owner.put(`${PATH}/thirteenth`, healthy.body);
  expect([status, body.error.details.setting]).toEqual([400, 'ORDNA_LIMIT_WEBHOOKS_PER_IDENTITY']);
});

test('delivers under the current rights of whoever saved it, within the scope of their token', async () => {
  const channel = unique();
  const [nyc, bos] = [`${channel}-NYC`, `${channel}-BOS`];
  const saver = await ordna.userWith(['graph', 'webhooks'], { channelKey: [nyc] });
  const scoped = await apiToken(ordna, saver, { scope: 'channelKey@graph webhooks' });
  const [whole, narrow] = [await hook(saver, { channel }), await hook(scoped, { channel })];
  const [a, b] = [await newOrder(bos), await newOrder(nyc)];
  await eventually(() => expect([whole.ids(), narrow.ids()]).toEqual([[a, b], [b]]));

  await grant(ordna, saver, ['channelKey@graph'], { channelKey: [bos] });
  await newOrder(nyc);
  const c = await newOrder(bos);
  await eventually(() => expect(whole.ids()).toEqual([a, b, c]));

  bodyOf(await owner.post(`/resources/iam/principals/${saver.id}/suspend`));
  const d = await newOrder(bos);
  await whole.signals({ state: 'failing', lastError: expect.stringContaining('suspended') });
  expect(whole.ids()).toEqual([a, b, c]);
  bodyOf(await owner.post(`/resources/iam/principals/${saver.id}/reactivate`));
  await eventually(() => expect(whole.ids()).toEqual([a, b, c, d]));
});

test('splits what would be a large delivery', async () => {
  const receiver = await hook(owner, { node: { fields: ['dynamic'] } });
  const large = {
    messages: [createOrder(null, setChannel(receiver.channel), setFields({ bulk: 'x'.repeat(300_000) }))],
  };
  bodyOf(await owner.post('/resources/actors/order', Array(8).fill(large)));
  await waitFor(() => receiver.ids().length === 8);
  expect(Math.max(...receiver.attempts.map(({ body }) => body.length))).toBeLessThan(2 ** 20);
});

test('starts again with every node, and says so, if changes that it needs are gone', async () => {
  const channel = unique();
  const earlier = await newOrder(channel);
  const receiver = await hook(owner, { channel });
  await ordna.database.query(`update change_log set numbered_at = numbered_at - interval '1 second'`);
  const later = await newOrder(channel);
  await eventually(() =>
    expect(receiver.deliveries).toMatchObject([
      { isRestart: true, nodes: [{ orderId: later }, { orderId: earlier }] },
    ]),
  );
});

test('follows no redirect', async () => {
  const [receiver, target] = [await hook(), await newReceiver()];
  receiver.respond = (_, response) => (response.setHeader('location', target.url), 307);
  await newOrder(receiver.channel);
  await receiver.signals({ lastError: expect.stringContaining('no redirect is followed') });
  expect(target.attempts).toEqual([]);
});

test('a manifest creates it, shows its secret, and then finds it unchanged', async () => {
  const [receiver, cli] = [await newReceiver(), cliOf(ordna)];
  const spec = { url: receiver.url, query: { node: { fields: ['tags'] }, edge: 'orders' } };
  const file = cli.file('hook.yaml', JSON.stringify({ uri: `${PATH}/erp`, spec }));
  [receiver.secret] = /whsec_\S+/.exec(await cli.succeed(['apply', file]));
  expect(bodyOf(await owner.post(`${PATH}/erp/test`)).delivered).toBe(true);
  expect(await cli.succeed(['apply', file])).toBe(`unchanged  ${PATH}/erp\n`);
  expect(await cli.json(['get', 'webhooks/'])).toEqual([{ uri: `${PATH}/erp`, spec }]);
  expect(await cli.succeed(['remove', '--file', file])).toMatch(/^removed/);
});

test('an address that is not listed is refused when saved, and again when it would be connected to', async () => {
  const receiver = await hook();
  const byName = { ...receiver.body, url: receiver.url.replace('127.0.0.1', 'localhost') };
  bodyOf(await owner.put(`${PATH}/${receiver.key}`, byName));
  expect(bodyOf(await owner.post(`${PATH}/${receiver.key}/test`)).delivered).toBe(true);

  await ordna.restartWith({ ORDNA_WEBHOOK_ALLOW: '' });
  for (const body of [receiver.body, byName])
    expect(outcomeOf(await owner.put(`${PATH}/new`, body))).toBe('400 ADDRESS_NOT_ALLOWED');
  await newOrder(receiver.channel);
  await receiver.signals({ lastError: expect.stringContaining('ORDNA_WEBHOOK_ALLOW') });
  expect(bodyOf(await owner.post(`${PATH}/${receiver.key}/test`))).toMatchObject({
    delivered: false,
    status: null,
  });
  expect(receiver.attempts).toHaveLength(1);
});
