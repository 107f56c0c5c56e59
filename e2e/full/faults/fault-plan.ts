import { SERVICE_NAMES } from '#contracts';
import { Redis } from 'ioredis';
import { rm } from 'node:fs/promises';
import { elasticsearchOf } from '../../search/interference.js';
import { diceFor, options } from './options.js';

/**
 * A fault's `strike` gives the processes that it killed. While it lasts, the requests in `refused` get a
 * 503, those in `served` all succeed, those in `resumed` succeed after a takeover, and the signal `cause` is
 * an error.
 */
export function planFaults() {
  const dice = diceFor(0);
  const oneOf = (name) => [name, dice.below(2)];
  const serviceFaults = options.short
    ? [replicaLoss('one replica of every service', SERVICE_NAMES.map(oneOf))]
    : SERVICE_NAMES.flatMap((name) => [
        replicaLoss(`one replica of ${name}`, [oneOf(name)]),
        serviceOutage(name),
      ]);
  const nodeFaults = options.clusters ? [natsNodeLoss(dice.below(3)), elasticsearchMasterLoss] : [];
  const faults = [...dice.shuffle(nodeFaults), ...dice.shuffle([...serviceFaults, ...SERVER_FAULTS])];
  return faults.map((fault) => ({
    refused: [],
    served: [],
    resumed: [],
    delayMs: dice.below(400),
    ...fault,
  }));
}

const UNWAITING = ['write', 'query', 'search'];
// A fresh search also waits for the indexing of earlier writes, which a fault may have cut off.
const EVERYTHING = [...UNWAITING, 'fresh search'];
const UNHARMED = { served: UNWAITING, resumed: ['fresh search'] };

const WITHOUT_SERVICE = {
  // Nothing is left to answer, or to show a signal.
  gateway: { cause: undefined },
  iam: { refused: EVERYTHING },
  actors: { refused: ['write'], served: ['query', 'search'] },
  'graph-query': { refused: ['query', 'search'], served: ['write'] },
  'search-indexer': { refused: ['fresh search'], served: UNWAITING },
  signals: { refused: ['signals'], ...UNHARMED },
  sendings: { refused: ['mail'], ...UNHARMED },
};

async function kill(processes) {
  await Promise.all(processes.map((each) => each.kill()));
  return processes;
}

const replicaLoss = (what, replicas) => ({
  name: `kill ${what}`,
  // A new request shares the lookup of its session, which may be under way at the dead replica of `iam`.
  ...(replicas.some(([name]) => name === 'iam')
    ? { resumed: [...EVERYTHING, 'signals'] }
    : { ...UNHARMED, served: [...UNWAITING, 'signals'] }),
  strike: ({ ordna }) => kill(replicas.map(([name, replica]) => ordna.service(name, replica))),
});

const serviceOutage = (name) => ({
  name: `kill both replicas of ${name}`,
  cause: `services/${name}`,
  strike: ({ ordna }) => kill([0, 1].map((replica) => ordna.service(name, replica))),
  ...WITHOUT_SERVICE[name],
});

const natsNodeLoss = (node) => ({
  name: 'kill one node of NATS',
  resumed: [...EVERYTHING, 'signals'],
  strike: (_, { nats }) => kill([nats.nodes[node]]),
});

const elasticsearchMasterLoss = {
  name: 'kill the master node of Elasticsearch',
  served: ['write', 'query'],
  resumed: ['search', 'fresh search'],
  async strike(system, { elasticsearch }) {
    const { client } = await elasticsearchOf(system);
    await client.cluster.health({ wait_for_status: 'green', timeout: '25s' });
    const [master] = await client.cat.master({ format: 'json' });
    await client.close();
    return kill([elasticsearch.nodes.find(({ name }) => name === master.node)]);
  },
};

const INDEX_LOSS = {
  refused: ['search'],
  served: ['write', 'query'],
  async strike({ engine }) {
    for (const index of await engine.existingIndexes()) {
      if (index.startsWith('order_')) await engine.drop(index);
    }
    return [];
  },
};

const SERVER_FAULTS = [
  {
    name: 'kill PostgreSQL',
    cause: 'servers/postgresql',
    refused: EVERYTHING,
    strike: (_, { postgres }) => kill(postgres.nodes),
  },
  {
    name: 'kill NATS',
    cause: 'servers/nats',
    refused: EVERYTHING,
    strike: (_, { nats }) => kill(nats.nodes),
  },
  {
    name: 'kill NATS and delete the JetStream store',
    cause: 'servers/nats',
    refused: EVERYTHING,
    async strike(_, { nats }) {
      await nats.kill();
      await rm(nats.dataFolder, { recursive: true });
      return nats.nodes;
    },
  },
  {
    name: 'kill Redis',
    cause: 'servers/redis',
    refused: ['fresh search'],
    served: UNWAITING,
    strike: (_, { redis }) => kill(redis.nodes),
  },
  {
    name: 'empty Redis',
    ...UNHARMED,
    async strike(_, { redis }) {
      const client = new Redis(redis.url);
      await client.flushall().finally(() => client.disconnect());
      return [];
    },
  },
  {
    name: 'kill Elasticsearch',
    cause: 'servers/elasticsearch',
    refused: ['search', 'fresh search'],
    served: ['write', 'query'],
    strike: (_, { elasticsearch }) => kill(elasticsearch.nodes),
  },
  // The signal can show the rebuild that the loss starts only if the test has started none.
  { name: 'delete the search index', ...INDEX_LOSS, startsRebuild: true },
  { name: 'delete the search index during a rebuild', ...INDEX_LOSS, endsRebuild: true },
];
