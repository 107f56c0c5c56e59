import { SERVICE_NAMES } from '#contracts';
import { Redis } from 'ioredis';
import { spawnSync } from 'node:child_process';
import { rm } from 'node:fs/promises';
import { options } from './options.js';

/** The process and all that it has started. */
function treeOf(pid) {
  const children = String(spawnSync('pgrep', ['-P', String(pid)]).stdout)
    .split('\n')
    .filter(Boolean);
  return [pid, ...children.map(Number)];
}

function freeze({ pid }) {
  const signal = (pids, name) => spawnSync('kill', [`-${name}`, ...pids.map(String)]);
  signal([pid], 'STOP');
  const pids = treeOf(pid);
  signal(pids, 'STOP');
  return () => signal(pids, 'CONT');
}

async function kill(process) {
  await process.kill();
  return () => process.start();
}

/** All open connections, or about half of them. */
const someLinks = (dice) => (dice.below(2) ? () => true : () => dice.below(2) === 0);

const ofReplica = (verb, weight, strike) =>
  SERVICE_NAMES.flatMap((name) =>
    [0, 1].map((replica) => ({
      kind: `${verb} a service`,
      target: `${name} ${replica}`,
      weight,
      strike: ({ ordna }) => strike(ordna.service(name, replica)),
    })),
  );

const ofServer = (target, killWeight) => [
  {
    kind: 'kill a server',
    target,
    weight: killWeight,
    strike: ({ servers }) => kill(servers[target].nodes[0]),
  },
  { kind: 'freeze a server', target, weight: 6, strike: ({ servers }) => freeze(servers[target].nodes[0]) },
  {
    kind: 'cut connections',
    target,
    weight: 10,
    strike: ({ servers, dice }) => servers.proxies[target].cut(someLinks(dice)),
  },
  {
    kind: 'silence connections',
    target,
    weight: 6,
    strike({ servers, dice }) {
      const proxy = servers.proxies[target];
      proxy.silence({ isChosen: someLinks(dice), alsoNewOnes: dice.below(3) === 0 });
      return () => {
        proxy.restore();
        proxy.cut(({ isSilent }) => isSilent);
      };
    },
  },
];

/**
 * A fault's `strike` returns the function that ends it, if it does not pass by itself. A `target` has one fault at a time.
 * Those that take a long restart have a low `weight`.
 */
export const STORM_FAULTS = [
  ...ofReplica('kill', 2, kill),
  ...ofReplica('freeze', 3, freeze),
  ...Object.entries({ postgres: 5, nats: 5, redis: 5, elasticsearch: 1 }).flatMap((server) =>
    ofServer(...server),
  ),
  {
    kind: 'fail the database over',
    target: 'postgres',
    weight: 5,
    strike: ({ servers }) => servers.losePrimary(),
  },
  ...(options.fullDisk
    ? [
        {
          kind: "fill the database's disk",
          target: 'postgres',
          weight: 6,
          strike: ({ servers }) => servers.fillDisk(),
        },
      ]
    : []),
  {
    kind: 'delete the JetStream store',
    target: 'nats',
    weight: 2,
    async strike({ servers: { nats } }) {
      await nats.kill();
      await rm(nats.dataFolder, { recursive: true });
      return () => nats.start();
    },
  },
  {
    kind: 'empty Redis',
    target: 'redis',
    weight: 4,
    async strike({ servers }) {
      const client = new Redis(servers.redis.url);
      await client.flushall().finally(() => client.disconnect());
    },
  },
  {
    kind: 'delete the order index',
    target: 'elasticsearch',
    weight: 2,
    async strike({ system: { engine } }) {
      for (const index of await engine.existingIndexes())
        if (index.startsWith('order_')) await engine.drop(index);
    },
  },
];
