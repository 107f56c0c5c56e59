import { SERVICE_NAMES } from '#contracts';
import { SignalReporter } from '#service';
import { silentLog, startOrdna, waitFor, watchSignals } from '#testing';

let ordna;
beforeAll(async () => {
  const env = { ORDNA_LIMIT_SIGNALS: '40', ORDNA_LIMIT_SIGNAL_STREAMS: '5' };
  ordna = await startOrdna({ replicas: { gateway: 2, signals: 2 }, env });
});
afterAll(() => ordna?.stop());

const pathOf = (key) => `/resources/signals/${key}`;
const put = (key, report = { message: 'Fine' }, client = ordna.owner) => client.put(pathOf(key), report);
const read = async (key) => (await ordna.owner.get(pathOf(key))).body;
const keysUnder = async (prefix, client = ordna.owner) =>
  (await client.get(`/resources/signals?prefix=${prefix}`)).body.signals.map(({ key }) => key);

describe('an integration', () => {
  test('reports, replaces and removes a signal', async () => {
    const report = {
      severity: 'warning',
      code: 'BEHIND',
      messageTemplate: '{name} is {count} behind {unknown} {constructor}',
      properties: { name: 'ERP {count}', count: 3 },
    };
    await put('erp/sync');
    const { body } = await put('erp/sync', report);
    expect(body).toEqual({
      ...report,
      key: 'erp/sync',
      message: 'ERP {count} is 3 behind {unknown} {constructor}',
      updatedAt: expect.stringMatching(/^\d{4}-.*Z$/),
    });
    expect((await ordna.owner.get('/resources/signals?prefix=erp')).body).toEqual({ signals: [body] });

    expect((await ordna.owner.delete(pathOf('erp/sync'))).status).toBe(204);
    expect(await keysUnder('erp')).toEqual([]);
    expect((await read('erp/sync')).error.code).toBe('NOT_FOUND');
  });

  test('gets its numbers and keys back as it sent them', async () => {
    await put('exact/größe.1', '{"message":"{n}","properties":{"n":9007199254740993,"__proto__":1}}');
    const { text } = await ordna.owner.get(pathOf('exact/größe.1'));
    expect(text).toContain('"message":"9007199254740993","properties":{"n":9007199254740993,"__proto__":1}');
  });

  test.each(['graph/search/order', 'services/iam', 'servers/nats', 'processes/hantera/graph/x', 'Graph'])(
    'cannot touch %s',
    async (key) => {
      for (const response of [await put(key), await ordna.owner.delete(pathOf(key))]) {
        expect([response.status, response.body.error.code]).toEqual([403, 'RESERVED_SIGNAL_KEY']);
      }
    },
  );

  test.each([
    ['a//b', { message: 'x' }, 'INVALID_REQUEST'],
    ['a:read', { message: 'x' }, 'INVALID_REQUEST'],
    ['bad', { message: 'x', severity: 'fatal' }, 'INVALID_REQUEST'],
    ['bad', {}, 'INVALID_REQUEST'],
    ['bad', { message: 'x'.repeat(20_000) }, 'LIMIT_EXCEEDED'],
  ])('is refused a bad report on %s (%#)', async (key, report, code) => {
    expect((await put(key, report)).body.error.code).toBe(code);
    expect(await keysUnder('bad')).toEqual([]);
  });

  test('cannot pass the number of signals, and gets room back by removing', async () => {
    let response;
    for (let count = 0; count <= 40; count++) response = await put(`many/${count}`);
    expect(response.body.error.details.setting).toBe('ORDNA_LIMIT_SIGNALS');
    for (const key of await keysUnder('many')) await ordna.owner.delete(pathOf(key));
    expect((await put('many/40')).status).toBe(200);
  });
});

test('a prefix counts by whole segments', async () => {
  for (const key of ['shop', 'shop/b', 'shop/a', 'shopping/a']) await put(key);
  expect(await keysUnder('shop/')).toEqual(['shop', 'shop/a', 'shop/b']);
});

test('among concurrent writes and lists, each list shows the write before it, and only its own prefix', async () => {
  const writeAndList = async (key) => {
    for (const message of ['1', '2', '3']) {
      await put(key, { message });
      const { signals } = (await ordna.owner.get(`/resources/signals?prefix=${key}`)).body;
      expect(signals).toMatchObject([{ key, message }]);
    }
  };
  await Promise.all([...'abcde'].map((name) => writeAndList(`busy/${name}`)));
  const answers = await Promise.all(
    Array.from({ length: 50 }, (_, at) => put('busy/a', { message: `${at}` })),
  );
  expect(answers.map(({ body }) => body.message)).toEqual(answers.map((_, at) => `${at}`));
});

test('streams that open together cannot pass their limit, and a closed one gives its place back', async () => {
  const streams = await Promise.all(Array.from({ length: 20 }, () => watchSignals(ordna.owner)));
  expect(streams.filter(({ response }) => response.status === 200)).toHaveLength(5);
  const refused = await ordna.owner.get('/resources/signals', undefined, { accept: 'text/event-stream' });
  expect([refused.status, refused.body.error.details.setting]).toEqual([400, 'ORDNA_LIMIT_SIGNAL_STREAMS']);

  for (const stream of streams) stream.close();
  await waitFor(async () => {
    const stream = await watchSignals(ordna.owner);
    stream.close();
    return stream.response.ok;
  });
});

test('every service shows that it lives', async () => {
  await waitFor(async () => (await keysUnder('services')).length === SERVICE_NAMES.length);
  expect(await read('services/actors')).toMatchObject({
    severity: 'information',
    message: 'actors is running',
  });
});

test('a stream on another gateway sends the current signals, then changes, removals and expiries', async () => {
  await put('live/old');
  const stream = await watchSignals(ordna.client(ordna.credentials.token, ordna.urls[1]), 'live');
  expect(stream.response.headers.get('content-type')).toMatch(/^text\/event-stream/);
  await put('elsewhere');
  await put('live/brief', { message: 'Soon gone', ttlSeconds: 1 });
  await ordna.owner.delete(pathOf('live/old'));

  await waitFor(() => stream.latest('live/brief')?.event === 'removed');
  stream.close();
  expect(stream.heartbeats).toBeGreaterThan(0);
  expect(stream.events.map(({ event, key }) => `${event} ${key}`).sort()).toEqual([
    'removed live/brief',
    'removed live/old',
    'signal live/brief',
    'signal live/old',
  ]);
});

test('a reader sees only its keys, writes only its own, and loses its stream when suspended', async () => {
  const user = await ordna.userWith(['signals/team:read', 'signals/team/mine:write']);
  const stream = await watchSignals(ordna.client(user.token, ordna.urls[1]));
  await put('teammate/secret');
  expect((await put('team/other', undefined, user)).status).toBe(403);
  expect((await user.get(pathOf('teammate/secret'))).status).toBe(403);
  expect((await put('team/mine', undefined, user)).status).toBe(200);
  expect(await keysUnder('', user)).toEqual(['team/mine']);
  await waitFor(() => stream.latest('team/mine'));

  expect((await ordna.owner.post(`/resources/iam/principals/${user.id}/suspend`)).status).toBeLessThan(300);
  await waitFor(() => stream.hasEnded, 2000);
  expect(stream.events.map(({ key }) => key)).toEqual(['team/mine']);
  expect((await watchSignals(user)).response.status).toBe(401);
});

describe("a service's reporter", () => {
  const reporters = [];
  const reporter = () => {
    reporters.push(new SignalReporter('actors', ordna.bus, silentLog));
    reporters.at(-1).start();
    return reporters.at(-1);
  };
  const progress = (key, done) => ({
    key,
    severity: 'information',
    code: 'PROGRESS',
    messageTemplate: '{done} done',
    properties: { done },
  });
  afterAll(() => Promise.all(reporters.map((each) => each.close())));

  test('thins out a burst and delivers its last value, also under the alias', async () => {
    const stream = await watchSignals(ordna.owner, 'processes/hantera/graph/burst');
    const sender = reporter();
    for (let done = 1; done <= 500; done++) {
      sender.report(progress('graph/burst', done));
      await new Promise(setImmediate);
    }
    await waitFor(() => stream.latest('graph/burst')?.message === '500 done');
    stream.close();
    expect(stream.events.length).toBeLessThan(100);
    expect(await keysUnder('processes/hantera/graph/burst')).toEqual(['graph/burst']);
  });

  test("does not repeat its signal over another replica's newer one or removal", async () => {
    const [first, second] = [reporter(), reporter()];
    for (const key of ['graph/replaced', 'graph/removed']) first.report(progress(key, 1));
    await waitFor(async () => (await read('graph/removed')).message);
    second.report(progress('graph/replaced', 2));
    second.remove('graph/removed');
    await waitFor(async () => (await read('graph/removed')).error);

    await first.close();
    first.report(progress('graph/repeated', 1));
    first.start();
    await waitFor(async () => (await read('graph/repeated')).message);
    expect((await read('graph/replaced')).message).toBe('2 done');
    expect((await read('graph/removed')).error.code).toBe('NOT_FOUND');
  });
});
