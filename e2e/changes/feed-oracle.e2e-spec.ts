import { startOrdna } from '#testing';
import * as fc from 'fast-check';
import { grant } from '../graph/support/grant-oracle.js';
import { answerOf, idKeyOf, Reader } from './support/copies.js';
import { holdWrite } from './support/held-write.js';
import { defineShop, QUERIES, rights, Shop } from './support/random-shop.js';

const SEED = Number(process.env.FEED_TEST_SEED ?? 17);
const RUNS = Number(process.env.FEED_TEST_RUNS ?? 14);

let ordna, user;

beforeAll(async () => {
  ordna = await startOrdna();
  await defineShop(ordna);
  user = await ordna.userWith([]);
});
afterAll(() => ordna?.stop());

const dice = fc.noBias(fc.nat(9999));
const weighted = (weight, record) => ({ weight, arbitrary: fc.record(record) });
const step = fc.oneof(
  weighted(16, { write: fc.tuple(dice, dice, dice) }),
  // Some readers take one page, some catch up, and the rest fall further behind.
  weighted(3, { read: dice }),
  weighted(2, { holdOrCommit: dice }),
  weighted(1, { crash: dice }),
);

const ROOTS = [...new Set(QUERIES.map(({ edge }) => edge))].map((edge) => ({
  edge,
  limit: 1000,
  node: { fields: [idKeyOf({ edge })] },
}));

/** Starts again where an erasure has taken values that its rights or its edges hang on. */
class RestartingReader extends Reader {
  async ask(further) {
    const answer = await super.ask(further);
    if (!/have been erased/.test(answer.body.error?.message)) return answer;
    this.restarts = (this.restarts ?? 0) + 1;
    [this.cursor, this.nodes] = [undefined, new Map()];
    return this.ask(further);
  }
}

/** After a crash a reader has an earlier cursor, and a copy that is either as old or still its latest. */
function goBack(reader, dice) {
  const [{ cursor, nodes } = reader] = reader.saved.splice((dice >> 1) % (reader.saved.length || 1));
  reader.cursor = cursor;
  if (!cursor || dice % 2) reader.nodes = nodes;
}

/** Plays one story with a reader for each query. The oracle is the ordinary query, under the same rights. */
async function play({ aces, attributes }, steps, limit, tally) {
  await grant(ordna, user, aces, attributes);
  const shop = new Shop(ordna.owner);
  await shop.seed();
  const readers = QUERIES.map((query) => new RestartingReader(user, { ...query, limit }));
  const everInReach = new Set();
  const noteReach = async () => {
    for (const { nodes } of Object.values(await user.graph(ROOTS)))
      for (const node of nodes) everInReach.add(Object.values(node)[0]);
  };
  const read = async (reader, how) => {
    reader.saved ??= [];
    reader.saved.push({ cursor: reader.cursor, nodes: new Map(reader.nodes) });
    if (how === 0) await reader.step();
    else if (how === 1) await expectRight(reader);
  };
  const expectRight = async (reader) => {
    tally.removed += (await reader.drain()).removed.length;
    expect([reader.query, reader.nodes]).toEqual([reader.query, await answerOf(user, reader.query)]);
  };

  let held;
  try {
    await noteReach();
    await Promise.all(readers.map((reader, at) => read(reader, (at + limit) % 2)));
    for (const { write, read: reading, holdOrCommit, crash } of steps) {
      if (write) await shop.write(write, { except: held?.id });
      else if (reading !== undefined)
        await Promise.all(readers.map((reader, at) => read(reader, (reading + at) % 4)));
      else if (crash !== undefined) readers.forEach((reader, at) => goBack(reader, crash + at));
      else if (held) held = void (await held.commit());
      else {
        const [{ id } = {}] = await ordna.database.query(
          'select id from orders order by order_number offset $1 limit 1',
          [holdOrCommit % 3],
        );
        held = id && { id, commit: await holdWrite(ordna, id, shop.safeCommands(holdOrCommit)) };
        tally.held++;
      }
      await noteReach();
    }
    await held?.commit();
    held = undefined;
    await noteReach();
    await Promise.all(readers.map(expectRight));
    for (const { query, named } of readers)
      expect([query, [...named.difference(everInReach)]]).toEqual([query, []]);
  } finally {
    await held?.commit();
    await shop.clear();
  }
  if (shop.accepted.has('eraseOrder')) tally.wentOn += readers.filter(({ restarts }) => !restarts).length;
  for (const name of shop.accepted.keys()) tally.kinds.add(name);
}

test("a reader's copy equals the query's answer, and no node out of reach is ever named", async () => {
  const tally = { removed: 0, held: 0, wentOn: 0, kinds: new Set() };
  const story = fc.array(step, { minLength: 40, maxLength: 40 });
  const property = fc.asyncProperty(rights, story, fc.constantFrom(1, 2, 3, 100), (granted, steps, limit) =>
    play(granted, steps, limit, tally),
  );
  await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: true });
  expect([...tally.kinds].sort()).toEqual(Object.keys(new Shop().writes(0, 0)).sort());
  expect(Math.min(tally.removed, tally.held, tally.wentOn)).toBeGreaterThan(RUNS);
}, 3_600_000);
