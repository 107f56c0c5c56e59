import { Bus } from '#bus';
import { ChangeStream } from '#changes';
import { Settings } from '#settings';
import { bodyOf, createStore, sharedServers, silentLog, startServers, waitFor } from '#testing';
import { jetstreamManager } from '@nats-io/jetstream';
import { Kvm } from '@nats-io/kv';
import { nkeys } from '@nats-io/transport-node';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import { SignalBucket } from '../../../apps/signals/src/store/signal-bucket.js';
import { launch, ORDNA, ownerIn, stopLaunched } from '../../operations/command.js';
import { startSearchSystem } from '../../search/search-system.js';
import { credentialsIn, startHostedNats } from './hosted-nats.js';

const KB = 1024;
const STREAM_BYTES = 256 * KB;
const PLAN = { streams: 10, consumer: 10, max_ack_pending: 100, max_bytes_required: true };

let hosted;
const cleanUps = [];
beforeAll(async () => {
  hosted = await startHostedNats({
    tiered: { payload: 512 * KB, tiered_limits: { R1: { ...PLAN, disk_storage: 4096 * KB } } },
    flat: { ...PLAN, disk_storage: 4096 * KB, disk_max_stream_bytes: STREAM_BYTES },
  });
});
afterEach(async () => {
  await stopLaunched();
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});
afterAll(() => hosted?.stop());

const ordna = (args, env) => launch(process.execPath, [ORDNA, ...args], { env });

async function busOn(environment, log = silentLog) {
  const bus = await Bus.connect('test', new Settings(environment), log, AbortSignal.timeout(20_000));
  cleanUps.push(() => bus.close());
  return bus;
}

/** A server of the plain kind, whose one account has these JetStream limits. */
async function natsWithLimits(jetstream, nodeCount = 1) {
  const servers = await startServers({ nats: nodeCount });
  cleanUps.push(() => servers.stop());
  const { username: user, password } = new URL(servers.urls.natsUrl.split(',')[0]);
  for (const node of servers.nats.nodes) {
    const path = join(servers.nats.dataFolder, nodeCount > 1 ? node.name : '', 'nats.conf');
    const { authorization, ...rest } = JSON.parse(readFileSync(path, 'utf8'));
    const accounts = { shop: { jetstream, users: [{ user, password }] } };
    node.launch.prepare = () => writeFileSync(path, JSON.stringify({ ...rest, accounts }, null, 2));
  }
  await servers.nats.stop();
  await servers.nats.start();
  return servers;
}

describe('an account that demands a size of each stream', () => {
  const LIMITS = { max_bytes_required: true, max_file: 4096 * KB, disk_max_stream_bytes: STREAM_BYTES };

  test('has indexing and signals, and integrations that fill the bucket crowd out none of our own', async () => {
    const system = await startSearchSystem({ servers: await natsWithLimits(LIMITS) });
    cleanUps.push(() => system.stop());
    const { owner } = system;
    expect(await system.createOrders([['Brass lantern']])).toEqual(await system.find('order', 'lantern'));

    const report = (key, bytes) =>
      owner.put(`/resources/signals/${key}`, { message: 'X', properties: { text: 'x'.repeat(bytes) } });
    const taken = [];
    let refusal;
    for (const bytes of [8 * KB, 10]) {
      const keys = Array.from({ length: 50 }, (_, at) => `erp/${bytes}/${at}`);
      const answers = await Promise.all(keys.map((key) => report(key, bytes)));
      taken.push(...keys.filter((_, at) => answers[at].status === 200));
      while ((refusal = await report(`erp/more/${taken.length}`, bytes)).status === 200) {
        taken.push(`erp/more/${taken.length}`);
      }
    }
    expect([refusal.status, refusal.body.error.message]).toEqual([503, expect.stringMatching(/is full/)]);
    const { signals } = bodyOf(await owner.get('/resources/signals?prefix=erp'));
    expect(signals.map(({ key }) => key).sort()).toEqual(taken.toSorted());

    const jobId = await system.startJob('order', true);
    await system.signal(
      'order',
      ({ properties }) => properties.jobId === jobId && properties.state === 'idle',
    );
    expect((await report(taken[0], 8 * KB)).status).toBe(200);
    bodyOf(await owner.delete(`/resources/signals/${taken[0]}`));
    expect((await report('erp/later', KB)).status).toBe(200);
  });

  test('has a change stream that gives each consumer the newest events, however many have come', async () => {
    const stream = new ChangeStream(await busOn(hosted.environmentFor('flat')));
    for (let sequence = 1; sequence <= 100; sequence++)
      await stream.publish([{ sequence, ids: { orders: ['x'.repeat(10 * KB)] } }]);
    for (const consumer of [{ name: 'shared' }, { name: 'own', isTemporary: true }]) {
      const received = [];
      await stream.receive(consumer, async (messages) => {
        for await (const message of messages)
          if (received[received.push(message.json()[0].sequence) - 1] === 100) break;
      });
      expect([received.length > 10, received]).toEqual([
        true,
        received.map((_, at) => 101 - received.length + at),
      ]);
    }
  });

  test('has room for three copies of both on a cluster', async () => {
    const servers = await natsWithLimits({ max_bytes_required: true, max_file: 4096 * KB }, 3);
    const bus = await busOn({ ORDNA_NATS_URL: servers.urls.natsUrl });
    const { streams } = await jetstreamManager(bus.connection, { checkAPI: false, timeout: 1000 });
    await waitFor(() => streams.add({ name: 'formed', num_replicas: 3, max_bytes: KB }));

    const [bucket, stream] = [new SignalBucket(bus), new ChangeStream(bus)];
    await waitFor(() => Promise.all([bucket.keys(), stream.publish([])]));
    for (const name of ['ordna-changes', 'KV_ordna_signals']) {
      expect((await waitFor(() => streams.info(name))).config.num_replicas).toBe(3);
    }
  });

  test.each([
    ['without a size, as the release made them', { max_file: 4096 * KB }, -1],
    ['with a size of their own', LIMITS, 100 * KB],
  ])('takes a stream and a bucket that exist %s', async (_, limits, max_bytes) => {
    const bus = await busOn({ ORDNA_NATS_URL: (await natsWithLimits(limits)).urls.natsUrl });
    const { streams } = await jetstreamManager(bus.connection);
    await streams.add({
      name: 'ordna-changes',
      subjects: ['ordna.changes'],
      retention: 'workqueue',
      max_bytes,
    });
    await new Kvm(bus.connection).create('ordna_signals', { max_bytes });

    const [bucket, stream] = [new SignalBucket(bus), new ChangeStream(bus)];
    await waitFor(() => stream.publish([]).then(() => true));
    expect((await streams.info('ordna-changes')).config.retention).toBe('limits');
    expect(await bucket.put({ key: 'erp/sync', signal: {} })).toBe(true);
    for (const name of ['ordna-changes', 'KV_ordna_signals']) {
      expect(await streams.info(name)).toMatchObject({ config: { max_bytes }, state: { messages: 1 } });
    }
  });
});

describe('a credentials file, a client certificate and a private authority', () => {
  test('serve `ordna up` and `ordna create-owner`, for a user with only the subjects in the manual', async () => {
    const store = await createStore();
    cleanUps.push(() => store.close());
    const { namespace } = store.settings;
    const subjects = [`${namespace}.>`, '_INBOX.>'];
    const pub = { allow: [...subjects, '$JS.API.>', '$JS.ACK.>', `$KV.${namespace}_signals.>`] };
    const env = {
      ...store.environment,
      ...hosted.environmentFor('tiered', { pub, sub: { allow: subjects } }),
    };
    const dataDir = hosted.path('data');
    await ordna(['up', '--port', '0', '--data-dir', dataDir], env).prints('Ordna is ready', 60_000);

    const owner = ownerIn(dataDir);
    const body = { currencyCode: 'EUR', taxIncluded: true, orderNumber: 'HOSTED' };
    // Larger than the account lets a message be.
    const padded = `${JSON.stringify([{ type: 'create', body }])}${' '.repeat(700 * KB)}`;
    await owner.actor('order', 'new', padded);
    const search = [{ edge: 'orders', phrase: 'hosted', phraseFields: '*', count: true, limit: 0 }];
    expect((await waitFor(() => owner.graph(search))).orders.totalCount).toBe(1);
    await waitFor(async () => (await owner.get('/resources/signals/servers/nats')).status === 200);

    const second = ordna(['create-owner'], env);
    expect([await second.ended, second.output]).toEqual([1, expect.stringContaining('already has an owner')]);
  });

  test.each([
    ['ORDNA_NATS_CREDS_FILE', 'missing', /ENOENT/],
    ['ORDNA_NATS_CA_FILE', 'missing', /ENOENT/],
    ['ORDNA_NATS_CERT_FILE', 'logs', /EISDIR/],
    ['ORDNA_NATS_KEY_FILE', 'missing', /ENOENT/],
    ['ORDNA_NATS_CREDS_FILE', 'client.key', /credentials/],
    ['ORDNA_NATS_CA_FILE', 'client.key', /certificate/],
    ['ORDNA_NATS_KEY_FILE', 'server.key', /does not belong/],
    ['ORDNA_NATS_KEY_FILE', '', /is not set/],
  ])('%s as "%s" is refused by name', async (variable, name, problem) => {
    const environment = { ...hosted.environmentFor('flat'), [variable]: name && hosted.path(name) };
    const { message } = await busOn(environment).catch((error) => error);
    expect(message).toMatch(new RegExp(`^${variable}: .*${problem.source}`));
  });

  test.each([['serve', 'gateway'], ['create-owner'], ['up']])(
    'a missing file stops `ordna %s`',
    async (...args) => {
      const command = ordna(args, {
        ...hosted.environmentFor('flat'),
        ORDNA_NATS_CREDS_FILE: hosted.path('missing'),
        ORDNA_DATABASE_URL: sharedServers().databaseUrl,
        ORDNA_DATA_DIR: hosted.path('refused'),
        ORDNA_PORT: '0',
      });
      await command.prints('ORDNA_NATS_CREDS_FILE: ', 20_000);
      expect(await command.ended).toBe(1);
    },
  );
});

describe('a wait for NATS says why', () => {
  const strangerFile = () => hosted.file('stranger.creds', credentialsIn(nkeys.createAccount()));

  function recordingLog() {
    const lines = [];
    const log = pino({}, { write: (line) => lines.push(line) });
    const says = (pattern) => waitFor(() => (expect(lines.join()).toMatch(pattern), true));
    return { log, lines, says };
  }

  test.each([
    ['another authority', () => ({ ORDNA_NATS_CA_FILE: hosted.path('other-ca.pem') }), /ORDNA_NATS_CA_FILE/],
    ['no authority', () => ({ ORDNA_NATS_CA_FILE: '' }), /ORDNA_NATS_CA_FILE/],
    ['no certificate', () => ({ ORDNA_NATS_CERT_FILE: '', ORDNA_NATS_KEY_FILE: '' }), /ORDNA_NATS_CERT_FILE/],
    ['foreign credentials', () => ({ ORDNA_NATS_CREDS_FILE: strangerFile() }), /Authorization Violation/],
    [
      'a name that the certificate lacks',
      ({ ORDNA_NATS_URL }) => ({ ORDNA_NATS_URL: ORDNA_NATS_URL.replace('127.0.0.1', 'localhost') }),
      /does not match/,
    ],
  ])('with %s', async (_, change, reason) => {
    const environment = hosted.environmentFor('flat');
    const [{ log, says }, giveUp] = [recordingLog(), new AbortController()];
    const settings = new Settings({ ...environment, ...change(environment) });
    const connecting = Bus.connect('test', settings, log, giveUp.signal).catch((error) => error);
    await says(reason).finally(() => giveUp.abort());
    expect(await connecting).not.toBeInstanceOf(Bus);
  });

  test.each(['create-owner', 'up'])('on the terminal of `ordna %s`', async (name) => {
    const command = ordna([name], {
      ...hosted.environmentFor('flat'),
      ORDNA_NATS_CREDS_FILE: strangerFile(),
      ORDNA_DATABASE_URL: sharedServers().databaseUrl,
      ORDNA_DATA_DIR: hosted.path('waiting'),
      ORDNA_PORT: '0',
    });
    await command.prints('Waiting for NATS', 20_000);
    expect(command.output).toMatch(/Authorization Violation/);
  });

  test('after a lost connection too, and renewed credentials are taken up without a restart', async () => {
    const environment = hosted.environmentFor('flat');
    const { log, lines, says } = recordingLog();
    const bus = await busOn(environment, log);
    const path = environment.ORDNA_NATS_CREDS_FILE;

    writeFileSync(path, readFileSync(strangerFile()));
    await hosted.server.stop();
    await says(/connection refused/);
    await hosted.server.start();
    await says(/Authorization Violation/);
    // As while the file is being replaced.
    writeFileSync(path, '');
    await says(/ORDNA_NATS_CREDS_FILE: /);
    writeFileSync(path, credentialsIn(hosted.accounts.flat));
    await waitFor(() => bus.isConnected);
    expect(lines.join()).not.toMatch(/SU[A-Z2-7]{50}|eyJ/);
  });
});
