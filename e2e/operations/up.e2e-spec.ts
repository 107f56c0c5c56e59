import { freePort, PidFile } from '#processes';
import { createStore, waitFor } from '#testing';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { launch, ORDNA, ownerIn, stopLaunched } from './command.js';

// A private folder with a space in its name: as root, PostgreSQL's account cannot enter it.
const parent = mkdtempSync(join(tmpdir(), 'ordna up-'));
const dataDir = join(parent, 'store');
const READY = 'Press Ctrl-C';

const ordna = (args, env) => launch(process.execPath, [ORDNA, ...args], { env });
const up = (args = [], env = {}) => ordna(['up', '--data-dir', dataDir, '--port', '0', ...args], env);
const pidOf = (name) => new PidFile(join(dataDir, 'run', `${name}.pid`)).livingPid();
const allPids = () => readdirSync(join(dataDir, 'run')).map((file) => pidOf(file.replace('.pid', '')));
const isAlive = (pid) => {
  try {
    return process.kill(pid, 0) && !readFileSync(`/proc/${pid}/stat`, 'utf8').includes(') Z');
  } catch {
    return false;
  }
};

afterAll(async () => {
  await stopLaunched();
  rmSync(parent, { recursive: true, force: true, maxRetries: 10 });
});

describe('one store, from its first start on', () => {
  let running, firstOwner;
  const countOrders = async () =>
    (await ownerIn(dataDir).graph([{ edge: 'orders', count: true, limit: 0 }])).orders.totalCount;

  test('the first start creates an owner, and is ready once it says so', async () => {
    running = await up().prints(READY);
    firstOwner = ownerIn(dataDir);
    const { email, password, url } = firstOwner;
    expect(running.output).toContain(url);
    expect(running.output).toContain(password);
    expect(statSync(join(dataDir, 'owner.json')).mode & 0o777).toBe(0o600);
    expect(new Set(allPids()).size).toBe(9);
    expect((await firstOwner.get('/health/ready')).body.status).toBe('ready');
    expect((await firstOwner.post('/auth/login', { email, password })).status).toBe(200);
    await firstOwner.actor('order', 'new', [
      { type: 'create', body: { currencyCode: 'EUR', taxIncluded: true } },
    ]);
  });

  test('a second start on the same folder is refused, and disturbs nothing', async () => {
    const before = allPids();
    const second = up();
    expect(await second.ended).toBe(1);
    expect(second.output).toContain(`Another "ordna up" (process ${running.child.pid})`);
    expect(allPids()).toEqual(before);
  });

  test('a service or server that dies is started again', async () => {
    for (const name of ['graph-query', 'postgres']) {
      const pid = pidOf(name);
      process.kill(pid, 'SIGKILL');
      await running.prints(`${name} ended (SIGKILL)`);
      await waitFor(() => pidOf(name) && pidOf(name) !== pid);
    }
    expect(await waitFor(countOrders, 60_000)).toBe(1);
  });

  test('after kill -9, it ends what was left and finishes a first start that had not saved its owner', async () => {
    const orphans = allPids();
    // A stopped process ignores the request to end, and so is still there at the next start.
    process.kill(pidOf('gateway'), 'SIGSTOP');
    await running.stop('SIGKILL');
    rmSync(join(dataDir, 'owner.json'));
    writeFileSync(join(dataDir, 'owner.pending'), firstOwner.password);

    running = await up(['--port', new URL(firstOwner.url).port]).prints(READY);
    expect(orphans.filter(isAlive)).toEqual([]);
    expect(ownerIn(dataDir).password).toBe(firstOwner.password);
    expect(existsSync(join(dataDir, 'owner.pending'))).toBe(false);
    expect(await countOrders()).toBe(1);
  });

  const recover = async () => {
    const recovery = ordna(['recover-owner', '--data-dir', dataDir]);
    expect([await recovery.ended, recovery.output]).toEqual([0, expect.stringContaining('"token"')]);
    const printed = JSON.parse(recovery.stdout);
    expect(ownerIn(dataDir)).toMatchObject(printed);
    return printed;
  };

  test('recover-owner renews the sign-in of a running store, in owner.json too', async () => {
    const old = ownerIn(dataDir);
    const { email, password } = await recover();
    expect((await old.get('/resources/me')).status).toBe(401);
    expect((await old.post('/auth/login', { email, password })).status).toBe(200);
    expect(await countOrders()).toBe(1);
  });

  test('Ctrl-C stops every process', async () => {
    const pids = allPids();
    expect(await running.stop('SIGINT')).toBe(0);
    expect(pids.filter(isAlive)).toEqual([]);
  });

  // The next test uses the token.
  test('recover-owner starts a stopped store for as long as it takes', async () => {
    const { token } = ownerIn(dataDir);
    expect((await recover()).token).not.toBe(token);
    expect(allPids().filter(Boolean)).toEqual([]);
  });

  test('on another port, owner.json follows; a NATS URL is used; the demo leaves real orders alone', async () => {
    const { token } = ownerIn(dataDir);
    const port = await freePort();
    const store = await createStore();
    const { ORDNA_NATS_URL, ORDNA_NAMESPACE } = store.environment;
    await store.close();

    running = await up(['--port', String(port), '--demo'], { ORDNA_NATS_URL, ORDNA_NAMESPACE }).prints(READY);
    expect(ownerIn(dataDir)).toMatchObject({ url: `http://127.0.0.1:${port}`, token });
    expect(running.output).not.toContain(firstOwner.password);
    expect(pidOf('nats')).toBeUndefined();
    expect(await countOrders()).toBe(1);
    expect(await running.stop('SIGTERM')).toBe(0);
  });
});

test('a port in use is named before anything starts', async () => {
  const taken = createServer().listen(0, '127.0.0.1');
  await once(taken, 'listening');
  const { port } = taken.address();
  const refused = up(['--port', String(port)]);
  expect(await refused.ended.finally(() => taken.close())).toBe(1);
  expect(refused.output).toBe(`error: Port ${port} is in use. Choose another with --port.\n`);
});

test('a wait for a server says why', async () => {
  const waiting = up(['--port', '0'], { ORDNA_DATABASE_URL: 'postgres://ordna@127.0.0.1:1/ordna' });
  await waiting.prints('Waiting for PostgreSQL: ECONNREFUSED');
  expect(await waiting.stop()).toBe(0);
});

test('Elasticsearch without Java names the other ways', async () => {
  const refused = up(['--search', 'elasticsearch'], { PATH: parent, ES_JAVA_HOME: '' });
  expect(await refused.ended).toBe(1);
  expect(refused.output).toMatch(/needs Java.*ORDNA_ELASTICSEARCH_URL.*--search postgres/);
});

test.each([
  [['serve', 'billing'], {}, 'There is no service "billing"'],
  [['recover-owner', '--data-dir', join(parent, 'none')], {}, 'holds no store'],
  [['serve', 'signals'], {}, 'ORDNA_NATS_URL: is not set'],
  [['serve', 'signals'], { ORDNA_LIMIT_PAGE_SIZE: 'many' }, 'ORDNA_LIMIT_PAGE_SIZE'],
])('%j with %j fails and says why', async (args, env, message) => {
  const refused = ordna(args, env);
  expect(await refused.ended).toBe(1);
  expect(refused.output).toContain(message);
});
