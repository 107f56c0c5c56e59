import { SERVICE_NAMES } from '#contracts';
import { peakMegabytesOf, startServers, waitFor, watchSignals } from '#testing';
import { setTimeout } from 'node:timers/promises';
import { cliOf } from '../../cli/cli-process.js';
import { holdJobs } from '../../search/interference.js';
import { startSearchSystem } from '../../search/search-system.js';
import { planFaults } from './fault-plan.js';
import { Followers } from './followers.js';
import { options } from './options.js';
import {
  expectHealthy,
  expectRecovered,
  expectRefused,
  expectResumed,
  expectServed,
  RECOVERY_MS,
} from './outage-checks.js';
import { flood, FLOODS } from './overload.js';
import { searchFor, Traffic } from './traffic.js';

const SEEDED_ORDERS = 200;
const STEP_MS = 400_000;

let servers, system, ordna, traffic, replicas;
const crashes = [];
const followers = new Followers();

beforeAll(async () => {
  const nodes = options.clusters ? 3 : 1;
  servers = await startServers({ postgres: true, redis: true, nats: nodes, elasticsearch: nodes });
  system = await startSearchSystem({
    servers,
    separate: 'all',
    replicas: Object.fromEntries(SERVICE_NAMES.map((name) => [name, 2])),
    env: {
      ORDNA_SEARCH_BATCH_SIZE: '50',
      ORDNA_LIMIT_INDEX_WAIT_MS: '2000',
      ORDNA_WEBHOOK_ALLOW: '127.0.0.1',
    },
  });
  ({ ordna } = system);
  replicas = SERVICE_NAMES.flatMap((name) => [0, 1].map((replica) => [name, ordna.service(name, replica)]));
  for (const [name, replica] of replicas) replica.on('died', (how) => crashes.push(`${name}: ${how}`));

  await followers.start(ordna);
  const seeded = await system.createOrders(Array(SEEDED_ORDERS).fill(['Brass lantern']));
  await expectRecovered(ordna);
  traffic = new Traffic(ordna, seeded);
}, STEP_MS);

afterAll(async () => {
  void traffic?.stop();
  await followers.stop();
  await system?.stop();
  await servers?.stop();
});

/** Jest shows nothing until the end, and the long form takes minutes. */
function report(text) {
  if (process.env.FAULT_TEST_OPTIONS) process.stderr.write(`${new Date().toISOString()} ${text}\n`);
}

const expectCause = (signals, cause) =>
  waitFor(() => {
    const errors = signals.events.filter(({ severity }) => severity === 'error');
    expect(errors.map(({ key }) => key)).toContain(cause);
    return true;
  });

/** Gives the properties of the order index's signal, once it has that state. */
const expectIndexState = (signals, state) =>
  waitFor(() => {
    const { properties } = signals.latest('graph/search/order');
    expect(properties).toMatchObject({ state });
    return properties;
  });

/** Requests start with the fault, before any signal. Readiness is not asked, which would hasten the signal. */
async function expectOutage(fault, signals) {
  await Promise.all([
    fault.cause && expectCause(signals, fault.cause),
    ...fault.refused.map((kind) => expectRefused(ordna, kind)),
    ...fault.served.map((kind) => expectServed(ordna, kind)),
    ...fault.resumed.map((kind) => expectResumed(ordna, kind)),
  ]);
  // They are as prompt once the outage is known.
  await Promise.all(fault.refused.map((kind) => expectRefused(ordna, kind)));
}

async function endOf(jobId) {
  return waitFor(async () => {
    const job = await system.job('order', jobId);
    return job.state !== 'running' && job;
  }, RECOVERY_MS);
}

async function survive(fault) {
  // The rebuild's last batch is held, so that it spans the fault however fast the machine is.
  const hold = await holdJobs(system);
  let jobId = fault.startsRebuild ? undefined : await waitFor(() => system.startJob('order', true));
  const signals = await watchSignals(ordna.owner);
  if (fault.startsRebuild) await expectIndexState(signals, 'idle');
  await setTimeout(fault.delayMs);

  const killed = await fault.strike(system, servers);
  try {
    await expectOutage(fault, signals);
    jobId ??= (await expectIndexState(signals, 'rebuilding')).jobId;
  } finally {
    signals.close();
    await Promise.all(killed.map((each) => each.start()));
    await waitFor(() => hold.release().then(() => true));
  }

  const writes = traffic.acknowledged.length;
  await waitFor(() => traffic.found > writes, RECOVERY_MS);
  const { length: written } = traffic.acknowledged;
  await followers.expectToReach(traffic.acknowledged.at(-1).marker, SEEDED_ORDERS + written, RECOVERY_MS);
  const job = await endOf(jobId);
  if (!fault.endsRebuild) expect(job).toMatchObject({ state: 'succeeded' });
  await expectHealthy(ordna);
  expect([...traffic.problems.splice(0), ...followers.problems.splice(0), ...crashes.splice(0)]).toEqual([]);
}

describe(`with the seed ${options.seed}, under writes, searches and a rebuild`, () => {
  test.each(planFaults().map((fault) => [fault.name, fault]))(
    '%s',
    async (name, fault) => {
      report(name);
      await survive(fault).catch((error) => {
        report(`Failed: ${error.message} ${error.cause ?? ''}`);
        throw error;
      });
    },
    STEP_MS,
  );
});

test('every acknowledged write is stored once and found, and the index equals the store', async () => {
  await traffic.stop();
  expect(traffic.problems).toEqual([]);
  const markers = traffic.acknowledged.map(({ marker }) => marker).sort();
  report(`${markers.length} writes; refusals: ${JSON.stringify(traffic.refusals)}`);
  const lines = await ordna.database.query(
    `select description, order_id from order_lines where description <> 'Brass lantern'`,
  );
  expect(lines.map(({ description }) => description).sort()).toEqual(markers);

  await expectRecovered(ordna);
  const { orders } = await ordna.owner.graph(searchFor('mark*'));
  expect(orders.totalCount).toBe(new Set(lines.map((line) => line.order_id)).size);
  await system.settled('order');
  expect(await cliOf(ordna).run(['search', 'verify', 'order'])).toMatchObject({ status: 0 });
});

test('the feed, the live query and the webhook end with what their queries give', async () => {
  await followers.expectRight(RECOVERY_MS);
  await followers.stop();
});

test.each([
  ['small queries', '200'],
  ['large writes', '404 NOT_FOUND'],
])('a flood of %s is shed, and no service passes 500 MB', async (name, whenAdmitted) => {
  const outcomes = await flood(ordna, FLOODS[name]);
  report(`${name}: ${JSON.stringify(outcomes)}`);
  expect(crashes).toEqual([]);
  const peaks = replicas.map(([service, replica]) => [service, peakMegabytesOf(replica.pid)]);
  report(`Peaks in MB: ${peaks.map((peak) => peak.join(' ')).join(', ')}`);
  expect(peaks.filter(([, megabytes]) => megabytes === undefined || megabytes > 500)).toEqual([]);
  expect(Object.keys(outcomes).filter((outcome) => !outcome.startsWith('503'))).toEqual([whenAdmitted]);
  await expectRecovered(ordna);
});
