import { serviceProcess } from '#processes';
import { createStore, environmentWithoutOrdna, holdLock, waitFor } from '#testing';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const folder = mkdtempSync(join(tmpdir(), 'ordna-start-'));
let store, service;
beforeAll(async () => (store = await createStore()));
afterEach(() => service?.kill());
afterAll(async () => {
  await store?.close();
  rmSync(folder, { recursive: true, force: true });
});

function start(name, variables = {}) {
  service = serviceProcess(name, [name], folder, {
    ...environmentWithoutOrdna(),
    ...store.environment,
    ...variables,
  });
  return service.start().then(() => 'started', String);
}

test.each([
  ['graph-query', 'lock table instance_secrets'],
  ['iam', `select pg_advisory_xact_lock(hashtext('ordna.directory'))`],
  ['iam', 'lock table identity_records'],
])('%s starts although it loses PostgreSQL at: %s', async (name, statement) => {
  const release = await holdLock(store.database, statement);
  const outcome = start(name);
  const cutOff = `select pg_terminate_backend(pid) from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;
  await waitFor(async () => (await store.database.query(cutOff)).length).finally(release);
  expect(await outcome).toBe('started');
});

test('a service starts although it loses NATS just as it subscribes', async () => {
  const url = new URL(store.settings.natsUrl.split(',')[0]);
  const natsPort = Number(url.port);
  let hasCut = false;
  const proxy = createServer((client) => {
    const server = connect(natsPort, '127.0.0.1');
    for (const end of [client, server])
      end.on('error', () => undefined).on('close', () => [client, server].map((each) => each.destroy()));
    server.pipe(client);
    client.on('data', (bytes) => {
      if (hasCut || !bytes.includes('.call.actors.')) return server.write(bytes);
      hasCut = true;
      client.destroy();
    });
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  url.port = proxy.address().port;
  try {
    expect([await start('actors', { ORDNA_NATS_URL: url.href }), hasCut]).toEqual(['started', true]);
  } finally {
    proxy.close();
  }
});
