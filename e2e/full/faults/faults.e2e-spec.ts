import { peakMegabytesOf, startServers, waitFor, watchSignals } from '#testing';
import { setTimeout } from 'node:timers/promises';
import { holdJobs } from '../../search/interference.js';
import { BusySystem, testTheOutcome } from './busy-system.js';
import { planFaults } from './fault-plan.js';
import { options, report } from './options.js';
import { expectRecovered, expectRefused, expectResumed, expectServed, RECOVERY_MS } from './outage-checks.js';
import { flood, FLOODS } from './overload.js';

const STEP_MS = 400_000;

let servers, system, ordna;
const busy = new BusySystem();

beforeAll(async () => {
  const nodes = options.clusters ? 3 : 1;
  servers = await startServers({ postgres: true, redis: true, nats: nodes, elasticsearch: nodes });
  await busy.start(servers.urls);
  ({ system, ordna } = busy);
}, STEP_MS);

afterAll(async () => {
  await busy.stop();
  await servers?.stop();
});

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

  await busy.expectCaughtUp();
  const job = await endOf(jobId);
  if (!fault.endsRebuild) expect(job).toMatchObject({ state: 'succeeded' });
  await busy.expectNoProblem();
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

testTheOutcome(busy);

test.each([
  ['small queries', '200'],
  ['large writes', '404 NOT_FOUND'],
])('a flood of %s is shed, and no service passes 500 MB', async (name, whenAdmitted) => {
  const outcomes = await flood(ordna, FLOODS[name]);
  report(`${name}: ${JSON.stringify(outcomes)}`);
  expect(busy.crashes).toEqual([]);
  const peaks = busy.replicas.map(([service, replica]) => [service, peakMegabytesOf(replica.pid)]);
  report(`Peaks in MB: ${peaks.map((peak) => peak.join(' ')).join(', ')}`);
  expect(peaks.filter(([, megabytes]) => megabytes === undefined || megabytes > 500)).toEqual([]);
  expect(Object.keys(outcomes).filter((outcome) => !outcome.startsWith('503'))).toEqual([whenAdmitted]);
  await expectRecovered(ordna);
});
