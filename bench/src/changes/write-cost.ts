import { apply, bodyOf, createOrder, deliveryWith, waitFor, type TestSystem } from '#testing';
import { randomUUID } from 'node:crypto';
import type { Installation } from '../installation.js';
import { postJson } from '../keep-alive-client.js';
import type { Run } from '../report.js';
import { median, millisecondsOf } from '../timing.js';
import { renumber } from './writes.js';

const WARM_UP_ROUNDS = 3;
// Many short rounds, since the machine's speed drifts.
const ROUNDS = 41;
const WRITES = 20;
const BATCH = 80;
const WRITERS = 8;

const newOrder = () =>
  createOrder(
    null,
    ...deliveryWith(...Array.from({ length: 20 }, (_, at) => ({ description: `Brass lantern ${at}` }))),
  );
const times = <Result>(count: number, make: (at: number) => Result) =>
  Array.from({ length: count }, (_, at) => make(at));

/** Each gives the work of one round on an installation that has these orders. */
const WORK: Record<string, (ordna: TestSystem, ids: string[]) => Promise<unknown>> = {
  [`${WRITES} updates in a row`]: async (ordna, ids) => {
    for (const id of ids.slice(0, WRITES)) await renumber(ordna, id);
  },
  [`${WRITES} new orders in a row`]: async ({ url, owner }) => {
    for (let at = 0; at < WRITES; at++)
      await postJson(`${url}/resources/actors/order/new`, owner.token!, [newOrder()]);
  },
  [`${BATCH} updates from ${WRITERS} writers`]: (ordna, ids) =>
    Promise.all(
      times(WRITERS, async (writer) => {
        for (const id of ids.filter((_, at) => at % WRITERS === writer)) await renumber(ordna, id);
      }),
    ),
  [`A batch of ${BATCH} new orders`]: async ({ owner }) =>
    bodyOf(
      await owner.post(
        '/resources/actors/order',
        times(BATCH, () => ({ messages: [newOrder()] })),
      ),
    ),
  [`A batch that changes every line of ${BATCH} orders`]: async ({ owner }, ids) => {
    const messages = [apply({ type: 'setChannelKey', value: randomUUID() })];
    bodyOf(
      await owner.post(
        '/resources/actors/order',
        ids.map((id) => ({ id, messages })),
      ),
    );
  },
};

/** Times writes on two fresh installations in turn: one of this code, and one of the baseline's. */
export async function measureWriteCost(
  installation: Installation,
  run: Run,
  baseline?: string,
): Promise<void> {
  if (!baseline) return;
  const sides: TestSystem[] = [];
  try {
    for (const checkout of [undefined, baseline])
      sides.push((await installation.startBeside(checkout)).ordna);
    const ids = times(BATCH, () => randomUUID());
    for (const { owner } of sides)
      bodyOf(
        await owner.post(
          '/resources/actors/order',
          ids.map((id) => ({ id, messages: [newOrder()] })),
        ),
      );
    for (const [name, work] of Object.entries(WORK)) {
      const ms: [number[], number[]] = [[], []];
      for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
        for (const side of round % 2 ? [0, 1] : [1, 0]) {
          for (const { database } of sides)
            await waitFor(
              async () => (await database.query('select from pending_changes limit 1')).length === 0,
              120_000,
            );
          ms[side]!.push(await millisecondsOf(() => work(sides[side]!, ids)));
        }
      }
      run.add({
        work: `${name}; the baseline`,
        unit: 'ms',
        ordna: median(ms[0].slice(-ROUNDS)),
        other: median(ms[1].slice(-ROUNDS)),
      });
    }
  } finally {
    await Promise.all(sides.map((side) => side.stop()));
  }
}
