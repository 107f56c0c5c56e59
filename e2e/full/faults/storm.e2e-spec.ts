import { peakMegabytesOf } from '#testing';
import { Lanes } from '#waiting';
import { setTimeout } from 'node:timers/promises';
import { BusySystem, testTheOutcome } from './busy-system.js';
import { diceFor, options, report } from './options.js';
import { STORM_FAULTS } from './storm-faults.js';
import { StormServers } from './storm-servers.js';

const FAULTS_AT_ONCE = 2;
const FAULTS_PER_GUST = 50;
const GUST_MS = 900_000;
/** Longer than every time limit between the parts, so that some faults are noticed and worked around. */
const LONG_FAULT_MS = 13_000;
/** One request may wait out several faults in a row. */
const HANG_MS = 90_000;

const dice = diceFor(0);
const servers = new StormServers();
const busy = new BusySystem();
const struck = {};

function planStorm() {
  const weighted = STORM_FAULTS.flatMap((fault) => Array(fault.weight).fill(fault));
  const faults = options.storm
    ? Array.from({ length: options.storm }, () => dice.pick(weighted))
    : dice.shuffle([...Map.groupBy(weighted, ({ kind }) => kind).values()].map(dice.pick));
  return faults.map((fault) => ({
    ...fault,
    lastsMs: dice.below(25) === 0 ? LONG_FAULT_MS : dice.below(1500),
    calmMs: dice.below(1000),
  }));
}

function gustsOf(faults) {
  return [...Map.groupBy(faults, (_, at) => Math.floor(at / FAULTS_PER_GUST))].map(([at, gust]) => [
    at + 1,
    gust,
  ]);
}

beforeAll(async () => busy.start(await servers.start({ hasOwnDisk: options.fullDisk }), HANG_MS), GUST_MS);

afterAll(async () => {
  await busy.stop();
  await servers.stop();
});

async function suffer(faults) {
  const targets = new Lanes(1);
  const remaining = faults.values();
  const strikeInTurn = async () => {
    for (const { kind, target, strike, lastsMs, calmMs } of remaining) {
      await targets.run(target, undefined, async () => {
        report(`${kind}: ${target}, for ${lastsMs} ms`);
        const end = await strike({ ...busy, servers, dice: diceFor(`links ${lastsMs}`) });
        struck[kind] = (struck[kind] ?? 0) + 1;
        if (end) await setTimeout(lastsMs).then(end);
      });
      await setTimeout(calmMs);
    }
  };
  // Both lanes end first, or a failure in one would leave the other's process frozen.
  const outcomes = await Promise.allSettled(Array.from({ length: FAULTS_AT_ONCE }, strikeInTurn));
  for (const { reason } of outcomes) if (reason) throw reason;
}

test.each(gustsOf(planStorm()))(
  `with the seed ${options.seed}, Ordna recovers from gust %d of overlapping faults`,
  async (_, faults) => {
    // A rebuild runs into the first faults.
    await busy.system.startJob('order', true);
    await suffer(faults);
    const endedAt = Date.now();
    await busy.expectCaughtUp();
    report(`Caught up after ${Date.now() - endedAt} ms, at ${busy.traffic.acknowledged.length} order lines`);
    for (const problem of busy.traffic.problems) report(`Problem: ${problem}`);
    await busy.expectNoProblem();
  },
  GUST_MS,
);

testTheOutcome(busy);

test('no service has passed 500 MB', () => {
  report(`Faults: ${JSON.stringify(struck)}`);
  const peaks = busy.replicas.map(([service, replica]) => [service, peakMegabytesOf(replica.pid)]);
  expect(peaks.filter(([, megabytes]) => !(megabytes <= 500))).toEqual([]);
});
