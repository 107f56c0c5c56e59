import { SERVICE_NAMES } from '#contracts';
import { waitFor } from '#testing';
import { startSearchSystem } from '../../search/search-system.js';
import { ActorWrites } from './actor-writes.js';
import { Followers } from './followers.js';
import { report } from './options.js';
import { expectHealthy, expectRecovered, RECOVERY_MS } from './outage-checks.js';
import { PatientClient } from './patient-client.js';
import { Revocations } from './revocations.js';
import { searchFor, Traffic } from './traffic.js';

const SEEDED_ORDERS = 200;
const INDEXED_NODES = ['order', 'delivery', 'payment', 'sku', 'asset', 'ticket', 'identity'];

/** Two replicas of each service, under writes, searches, revocations and followers. */
export class BusySystem {
  crashes = [];
  followers = new Followers();

  async start(urls, hangMs?) {
    this.system = await startSearchSystem({
      servers: { urls },
      separate: 'all',
      replicas: Object.fromEntries(SERVICE_NAMES.map((name) => [name, 2])),
      env: {
        ORDNA_SEARCH_BATCH_SIZE: '50',
        ORDNA_LIMIT_INDEX_WAIT_MS: '2000',
        ORDNA_WEBHOOK_ALLOW: '127.0.0.1',
      },
    });
    const ordna = (this.ordna = this.system.ordna);
    this.replicas = SERVICE_NAMES.flatMap((name) =>
      [0, 1].map((replica) => [name, ordna.service(name, replica)]),
    );
    for (const [name, replica] of this.replicas)
      replica.on('died', (how) => this.crashes.push(`${name}: ${how}`));

    await ActorWrites.prepare(ordna);
    const identities = await Revocations.prepare(ordna);
    await this.followers.start(ordna);
    const seeded = await this.system.createOrders(Array(SEEDED_ORDERS).fill(['Brass lantern']));
    await expectRecovered(ordna);
    this.traffic = new Traffic(new PatientClient(ordna, hangMs), seeded, identities);
  }

  /** Once a fault is over: a new write is found by a search, and reaches every follower. */
  async expectCaughtUp() {
    const { traffic, followers } = this;
    const writes = traffic.acknowledged.length;
    await waitFor(() => traffic.found > writes, RECOVERY_MS);
    const { length: written } = traffic.acknowledged;
    await followers.expectToReach(traffic.acknowledged.at(-1).marker, SEEDED_ORDERS + written, RECOVERY_MS);
  }

  async expectNoProblem() {
    await expectHealthy(this.ordna);
    const lists = [this.traffic.problems, this.followers.problems, this.crashes];
    expect(lists.flatMap((list) => list.splice(0))).toEqual([]);
  }

  async stop() {
    void this.traffic?.stop();
    await this.followers.stop();
    await this.system?.stop();
  }
}

export function testTheOutcome(busy) {
  test('every acknowledged write is stored once, and no revoked token works', async () => {
    const { traffic, ordna } = busy;
    await traffic.stop();
    const { acknowledged, actors, revocations, client } = traffic;
    const writes = acknowledged.length + actors.acknowledged.size + actors.charges;
    report(
      `${writes} writes, ${revocations.count} revocations; refusals: ${JSON.stringify(client.refusals)}`,
    );
    const lines = await ordna.database.query(
      `select description from order_lines where description <> 'Brass lantern'`,
    );
    expect(lines.map(({ description }) => description).sort()).toEqual(
      acknowledged.map(({ marker }) => marker).sort(),
    );
    await actors.expectStoredOnce(ordna);
    await revocations.expectAllRefused(ordna);
    expect(traffic.problems).toEqual([]);
  }, 300_000);

  test('every write is found, and each index equals the store', async () => {
    const { system, ordna } = busy;
    await expectRecovered(ordna);
    const marked = await ordna.database.query(
      `select distinct order_id from order_lines where description ^@ 'mark'`,
    );
    expect((await ordna.owner.graph(searchFor('mark*'))).orders.totalCount).toBe(marked.length);
    for (const node of INDEXED_NODES) {
      await system.settled(node);
      expect({ node, differences: await system.differences(node) }).toEqual({ node, differences: [] });
    }
  });

  test('the feed, the live query and the webhook end with what their queries give', async () => {
    await busy.followers.expectRight(RECOVERY_MS);
    await busy.followers.stop();
  });
}
