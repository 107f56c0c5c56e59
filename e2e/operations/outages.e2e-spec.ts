import { SignalReporter } from '#service';
import { holdLock, silentLog, startOrdna, startServers, waitFor, watchSignals } from '#testing';
import { MIGRATION_ADVISORY_LOCK_KEY } from 'bullmq';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { request } from 'node:http';

let servers, ordna;
beforeAll(async () => {
  servers = await startServers({ postgres: true, nats: true });
  ordna = await startOrdna({ servers, separate: ['gateway', 'sendings', 'signals'] });
});
afterAll(async () => {
  await ordna?.stop();
  await servers?.stop();
});

const readiness = async () => {
  const { status, body } = await ordna.client().get('/health/ready');
  return { status, down: body.down };
};
const recovery = () => waitFor(async () => (await readiness()).down.length === 0, 60_000);
const severityOf = async (key) => (await ordna.owner.get(`/resources/signals/${key}`)).body.severity;

test('a service that goes silent turns to error, and back when it returns', async () => {
  const stream = await watchSignals(ordna.owner, 'services');
  await ordna.service('sendings').kill();
  await waitFor(() => stream.latest('services/sendings')?.code === 'SERVICE_SILENT');
  expect(stream.latest('services/sendings').severity).toBe('error');
  expect(await readiness()).toEqual({ status: 200, down: ['sendings'] });

  // The gateway itself tells its streams when the signals service is gone.
  await ordna.service('signals').kill();
  await waitFor(() => stream.latest('services/signals').severity === 'error');

  await Promise.all([ordna.service('sendings').start(), ordna.service('signals').start()]);
  for (const key of ['services/sendings', 'services/signals']) {
    await waitFor(() => stream.latest(key).severity === 'information');
  }
  stream.close();
});

test('an outage of PostgreSQL is named by a signal, and by health even without the signals service', async () => {
  const stream = await watchSignals(ordna.owner, 'servers');
  await servers.postgres.kill();
  await waitFor(async () => (await readiness()).status === 503);
  expect((await readiness()).down).toEqual(['postgresql']);
  expect((await ordna.client().get('/health/live')).status).toBe(200);
  await waitFor(() => stream.latest('servers/postgresql')?.severity === 'error');
  expect(stream.latest('servers/postgresql').message).toMatch(/^PostgreSQL is down/);
  stream.close();

  await ordna.service('signals').kill();
  expect(await readiness()).toEqual({ status: 503, down: ['postgresql', 'signals'] });

  await servers.postgres.start();
  await waitFor(async () => (await readiness()).status === 200);
  await ordna.service('signals').start();
  await recovery();
  await waitFor(async () => (await severityOf('servers/postgresql')) === 'information');
});

test('a service outlives the loss of PostgreSQL while it opens its queue', async () => {
  const sendings = ordna.service('sendings');
  await sendings.kill();
  const lock = `select pg_advisory_xact_lock(${MIGRATION_ADVISORY_LOCK_KEY}, hashtext('bullmq'))`;
  const release = await holdLock(ordna.database, lock);
  await sendings.start();
  await waitFor(async () => (await ordna.database.query('select from pg_locks where not granted'))[0]);
  await servers.postgres.kill();
  await release().catch(() => undefined);

  await servers.postgres.start();
  await recovery();
});

test('signals come back after NATS loses its store', async () => {
  const reporter = new SignalReporter('actors', ordna.bus, silentLog);
  reporter.start();
  reporter.report({ key: 'graph/kept', severity: 'warning', code: 'KEPT', messageTemplate: 'Said once' });
  await waitFor(() => severityOf('graph/kept'));

  await servers.nats.kill();
  await waitFor(async () => (await readiness()).down[0] === 'nats');
  expect((await readiness()).status).toBe(503);
  rmSync(servers.nats.dataFolder, { recursive: true });
  await servers.nats.start();

  await recovery();
  expect(await waitFor(() => severityOf('graph/kept'))).toBe('warning');
  await reporter.close();
});

test('a gateway that is told to stop ends its streams and finishes a request in progress', async () => {
  const stream = await watchSignals(ordna.owner);
  const headers = { authorization: `Bearer ${ordna.credentials.token}`, expect: '100-continue' };
  const upload = request(`${ordna.url}/resources/signals/last`, { method: 'PUT', headers });
  await once(upload, 'continue');

  const stopped = ordna.service('gateway').stop();
  await waitFor(() => stream.hasEnded);
  const [response] = await once(upload.end('{"message": "In time"}'), 'response');
  expect(response.resume().statusCode).toBe(200);
  await stopped;
});
