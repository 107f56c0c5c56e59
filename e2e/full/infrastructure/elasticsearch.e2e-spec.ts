import { openEngine } from '#search-engine';
import { Settings } from '#settings';
import { bodyOf, sharedServers, waitFor } from '#testing';
import { Client } from '@elastic/elasticsearch';
import { pbkdf2Sync, randomBytes } from 'node:crypto';
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startSearchSystem } from '../../search/search-system.js';
import { startHttpProxy } from './http-proxy.js';

const PASSWORD = randomBytes(12).toString('hex');
const API_KEY = randomBytes(30).toString('base64');
/** The role in docs/servers.md. */
const PRIVILEGES = ['manage', 'read', 'index'];

let system, namespace, lantern;
const nodes = sharedServers().elasticsearchUrl.split(',');
const admin = new Client({ nodes });
const urlAs = (user, password = PASSWORD) =>
  nodes.map((node) => `http://${user}:${password}@${new URL(node).host}`).join();

/** The minimal build has no security index, so users and roles are in each node's files, which it watches. */
async function editSecurityFile(name, edit) {
  for (const { settings } of Object.values((await admin.nodes.info({ metric: 'settings' })).nodes)) {
    const path = join(settings.path.logs, '..', 'config', name);
    writeFileSync(`${path}.new`, edit(readFileSync(path, 'utf8')), { mode: 0o644 });
    renameSync(`${path}.new`, path);
  }
}

function grant(privileges) {
  const role = { indices: [{ names: [`${namespace}-*`], privileges }] };
  return editSecurityFile('roles.yml', () => `limited: ${JSON.stringify(role)}\n`);
}

async function addLimitedUser() {
  const salt = randomBytes(32);
  const key = pbkdf2Sync(PASSWORD, salt, 10_000, 32, 'sha512');
  const hash = `{PBKDF2}10000$${salt.toString('base64')}$${key.toString('base64')}`;
  await grant(PRIVILEGES);
  await editSecurityFile('users_roles', (text) => `${text}limited:limited\n`);
  await editSecurityFile('users', (text) => `${text}limited:${hash}\n`);
}

beforeAll(async () => {
  system = await startSearchSystem({
    env: { ORDNA_ELASTICSEARCH_SHARDS: '3', ORDNA_ELASTICSEARCH_REPLICAS: '0' },
  });
  ({ namespace } = system.settings);
  await addLimitedUser();
  await system.ordna.restartWith({ ORDNA_ELASTICSEARCH_URL: urlAs('limited') });
  [lantern] = await system.createOrders([['Brass lantern']]);
});
afterAll(() => Promise.all([system?.stop(), admin.close()]));

const search = async (phrase, more) => {
  const navigation = {
    edge: 'orders',
    phrase,
    phraseFields: '*',
    count: true,
    node: { fields: ['orderId'] },
  };
  return (await system.owner.graph([{ ...navigation, ...more }])).orders;
};

/** Waits until the signal and the health check both say up, or down for this reason. */
function isReported(reason) {
  return waitFor(async () => {
    const { properties } = bodyOf(await system.owner.get('/resources/signals/servers/elasticsearch'));
    expect(properties).toMatchObject(reason ? { reason: expect.stringMatching(reason) } : { state: 'up' });
    const { checks } = bodyOf(await system.owner.get('/health/ready'));
    expect(checks.elasticsearch).toBe(reason ? 'down' : 'up');
    return true;
  });
}

const write = (value) => system.apply('order', lantern, { type: 'setCustomerNumber', value });
const isFound = async (value) => expect((await waitFor(() => search(value))).totalCount).toBe(1);
const liveIndex = async () => `${namespace}-${await system.settled('order')}`;

test('a user with rights on our indexes alone indexes, searches, rebuilds and verifies, and is up', async () => {
  const limited = new Client({ nodes: urlAs('limited').split(',') });
  await waitFor(() => limited.indices.get({ index: `${namespace}-*` }));
  await expect(limited.cluster.health().finally(() => limited.close())).rejects.toThrow(/unauthorized/);

  await isFound('lantern');
  const before = await liveIndex();
  const jobId = await system.startJob('order', true);
  expect(await system.outcomeOf('order', jobId)).toMatchObject({ state: 'succeeded' });
  expect(await liveIndex()).not.toBe(before);
  expect(await admin.indices.exists({ index: before })).toBe(false);
  expect(await system.differences('order')).toEqual([]);
  await isReported();
  expect((await admin.count({ index: await liveIndex() })).count).toBe(1);
});

test('an index has the shards that are set, and pages and counts across them', async () => {
  const index = await liveIndex();
  expect((await admin.indices.getSettings({ index }))[index].settings.index).toMatchObject({
    number_of_shards: '3',
    auto_expand_replicas: '0-0',
  });
  const ids = await system.createOrders(Array.from({ length: 40 }, () => ['Oak stool']));
  const found = [];
  for (let after; ;) {
    const { totalCount, nodes, lastCursor } = await search('stool', { limit: 7, after });
    expect(totalCount).toBe(40);
    if (nodes.length === 0) break;
    found.push(...nodes.map(({ orderId }) => orderId));
    after = lastCursor;
  }
  expect(found.sort()).toEqual(ids.sort());
});

test.each([
  ['read_only_allow_delete', /flood-stage/],
  ['write', /index write/],
])('the block %s shows as down, and work goes on once it is lifted', async (block, reason) => {
  const index = await liveIndex();
  const setBlock = (value) =>
    admin.indices.putSettings({ index, settings: { [`index.blocks.${block}`]: value } });
  await setBlock(true);
  try {
    await write(`during-${block}`);
    await isReported(reason);
  } finally {
    await setBlock(null);
  }
  await isReported();
  await isFound(`during-${block}`);
});

test('an index with a shard on no node shows as down', async () => {
  const index = `${namespace}-unplaced`;
  const settings = { 'index.routing.allocation.require._name': 'no-such-node' };
  await admin.indices.create({
    index,
    settings,
    aliases: { [`${index}-write`]: {} },
    wait_for_active_shards: 0,
  });
  await isReported(/shard/).finally(() => admin.indices.delete({ index }));
  await isReported();
});

test('a privilege that is taken away is named, and work goes on once it is back', async () => {
  await grant(['manage', 'read']);
  try {
    await isReported(new RegExp(`lacks.* index on ${namespace}-\\*`));
    await write('unprivileged');
    await system.signal('order', ({ properties }) => /takes no writes|refuses/.test(properties.error));
  } finally {
    await grant(PRIVILEGES);
  }
  await isReported();
  await isFound('unprivileged');
});

// The minimal build cannot issue API keys. This proxy takes one key, and passes requests on as the limited user.
test('an API key is sent, and one that is refused shows as down until it is taken again', async () => {
  let accepted = API_KEY;
  const [{ http }] = Object.values((await admin.nodes.info({ metric: 'http' })).nodes);
  const proxy = await startHttpProxy(({ url, headers }) =>
    headers.authorization === `ApiKey ${accepted}`
      ? {
          url: `http://${http.publish_address}${url}`,
          headers: { authorization: `Basic ${btoa(`limited:${PASSWORD}`)}` },
        }
      : 401,
  );
  try {
    await system.ordna.restartWith({
      ORDNA_ELASTICSEARCH_URL: proxy.url,
      ORDNA_ELASTICSEARCH_API_KEY: API_KEY,
    });
    await write('by-key');
    await isFound('by-key');
    await isReported();

    accepted = 'another';
    await write('revoked');
    await isReported(/credentials.*ORDNA_ELASTICSEARCH_API_KEY/);
    accepted = API_KEY;
    await isReported();
    await isFound('revoked');
  } finally {
    proxy.close();
  }
  const logs = JSON.stringify(system.ordna.logs());
  for (const secret of [API_KEY, PASSWORD]) expect(logs).not.toContain(secret);
});

test('a wrong password shows as down', async () => {
  const changes = { ORDNA_ELASTICSEARCH_URL: urlAs('limited', 'wrong'), ORDNA_ELASTICSEARCH_API_KEY: '' };
  await system.ordna.restartWith(changes);
  await isReported(/credentials.*ORDNA_ELASTICSEARCH_URL/);
});

test.each([
  ['ORDNA_ELASTICSEARCH_API_KEY', API_KEY, /both/],
  ['ORDNA_ELASTICSEARCH_API_KEY', 'id:secret', /encoded/],
  ['ORDNA_ELASTICSEARCH_URL', 'limited:secret@127.0.0.1:9200', /http/],
  ['ORDNA_ELASTICSEARCH_SHARDS', '0', /small/],
])('%s is refused by name when it is wrong', async (variable, value, problem) => {
  const settings = new Settings({ ORDNA_ELASTICSEARCH_URL: urlAs('limited'), [variable]: value });
  await expect(openEngine(settings)).rejects.toThrow(new RegExp(`^${variable}: .*${problem.source}`));
});
