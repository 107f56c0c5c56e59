import { freePort, serviceProcess } from '#processes';
import { environmentWithoutOrdna, holdLock, startOrdna, waitFor, watchSignals } from '#testing';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { apiToken, createRole, login, outcomeOf, pathOf, ROLES, signIn, statusOfMe } from './iam-api.js';

let ordna, owner;
beforeAll(async () => {
  ordna = await startOrdna({
    replicas: { gateway: 2, iam: 2, 'search-indexer': 0, sendings: 0 },
    env: { ORDNA_SESSION_LEASE_MS: '2000', ORDNA_SIGN_IN_FAILURES: '4' },
  });
  owner = ordna.owner;
});
afterAll(() => ordna?.stop());

const onEachGateway = ({ token }) => ordna.urls.map((url) => ordna.client(token, url));
const statusesOf = (clients) => Promise.all(clients.map(async (client) => (await client.get(ROLES)).status));

describe('with two warm gateways and a stream open on each', () => {
  const sessionPath = async (user) =>
    `${pathOf(user)}/sessions/${(await user.get('/resources/me')).body.sessionId}`;

  test.each([
    ['a suspension', 401, (user) => owner.post(`${pathOf(user)}/suspend`)],
    ['a deletion', 401, (user) => owner.delete(pathOf(user))],
    ['a revocation', 401, async (user) => owner.delete(await sessionPath(user))],
    ['a logout', 401, (user) => user.post('/auth/logout')],
    ['a password reset', 401, (user) => owner.post(`${pathOf(user)}/password/reset`)],
    ['the loss of a role', 403, (user) => owner.put(`${pathOf(user)}/roles`, { roles: [] })],
    ['a change to the role', 403, (_user, role) => owner.put(role.path, { acl: [] })],
    ["the role's deletion", 403, (_user, role) => owner.delete(role.path)],
  ])('%s makes the next request a %i on both, and ends the streams', async (_change, status, change) => {
    const [user, role] = [await ordna.userWith([]), await createRole(owner, ['iam/roles:read', 'signals'])];
    await owner.put(`${pathOf(user)}/roles`, { roles: [role.key] });
    const clients = onEachGateway(user);
    const streams = await Promise.all(clients.map((client) => watchSignals(client)));
    expect(await statusesOf(clients)).toEqual([200, 200]);
    expect(streams.map(({ response }) => response.status)).toEqual([200, 200]);
    expect(streams.map(({ hasEnded }) => hasEnded)).toEqual([false, false]);

    expect((await change(user, role)).status).toBeLessThan(300);
    expect(await statusesOf(clients)).toEqual([status, status]);
    await waitFor(() => streams.every(({ hasEnded }) => hasEnded), 2000);
  });

  test("a stream outlasts its lease and others' revocations, until its token expires", async () => {
    const expiresAt = new Date(Date.now() + 4000).toISOString();
    const [script, other] = [await apiToken(ordna, owner, { expiresAt }), await apiToken(ordna, owner)];
    const stream = await watchSignals(script);
    expect(stream.response.status).toBe(200);
    await other.post('/auth/logout');
    await createRole(owner, []);
    await waitFor(() => stream.hasEnded);
    expect(new Date().toISOString() >= expiresAt).toBe(true);
    expect(await statusesOf(onEachGateway(script))).toEqual([401, 401]);
  });
});

describe('a deletion that is saved, but fails before it reaches the gateways', () => {
  let patient;
  beforeAll(async () => {
    patient = await startOrdna({
      replicas: { 'search-indexer': 0 },
      env: { ORDNA_SESSION_LEASE_MS: '60000' },
    });
  });
  afterAll(() => patient?.stop());

  /** Gives the status of the second try. */
  async function failOnce(revoke) {
    const { database } = patient;
    const release = await holdLock(database, 'lock table lease_holders');
    const first = revoke();
    const cutOff = `select pg_terminate_backend(pid) from pg_stat_activity
                    where datname = current_database() and wait_event_type = 'Lock' and query ^@ 'select gateway_id'`;
    await waitFor(async () => (await database.query(cutOff)).length).finally(release);
    expect((await first).status).toBe(503);
    return (await revoke()).status;
  }

  test.each([
    ['principal', 401, (user) => pathOf(user)],
    ['role', 403, (_user, role) => role.path],
  ])('takes effect with the repeat that finds no such %s', async (_kind, status, pathFor) => {
    const { owner } = patient;
    const [user, role] = [await patient.userWith([]), await createRole(owner, ['iam/roles:read'])];
    await owner.put(`${pathOf(user)}/roles`, { roles: [role.key] });
    expect(await statusesOf([user, owner])).toEqual([200, 200]);
    expect(await failOnce(() => owner.delete(pathFor(user, role)))).toBe(404);
    expect(await statusesOf([user])).toEqual([status]);
  });

  test('takes effect with the repeat of an OAuth revocation', async () => {
    const id = crypto.randomUUID();
    const path = `/resources/iam/clients/${id}`;
    await patient.owner.put(path, {
      name: 'Job',
      grantTypes: ['client_credentials'],
      acl: ['iam/roles:read'],
    });
    const { secret } = (await patient.owner.post(`${path}/secret`)).body;
    const headers = {
      authorization: `Basic ${btoa(`${id}:${secret}`)}`,
      'content-type': 'application/x-www-form-urlencoded',
    };
    const asClient = (route, form) => patient.client().post(`/oauth/${route}`, form, headers);
    const job = patient.client((await asClient('token', 'grant_type=client_credentials')).body.access_token);
    expect(await statusesOf([job])).toEqual([200]);
    expect(await failOnce(() => asClient('revoke', `token=${job.token}`))).toBe(200);
    expect(await statusesOf([job])).toEqual([401]);
  });
});

describe('a gateway that does not hear the recall', () => {
  test('refuses the session when it thaws', async () => {
    const user = await ordna.userWith([]);
    const [, onFrozen] = onEachGateway(user);
    const { pid } = ordna.service('gateway', 1);
    expect(await statusOfMe(onFrozen)).toBe(200);
    process.kill(pid, 'SIGSTOP');
    let answer;
    try {
      expect((await owner.post(`${pathOf(user)}/suspend`)).status).toBe(200);
      answer = statusOfMe(onFrozen);
    } finally {
      process.kill(pid, 'SIGCONT');
    }
    expect(await answer).toBe(401);
  });

  test('ends its streams and refuses the session while it is cut off from NATS', async () => {
    const [line, port] = [await openLineTo(ordna.environment.ORDNA_NATS_URL), await freePort()];
    const env = {
      ...environmentWithoutOrdna(),
      ...ordna.environment,
      ORDNA_NATS_URL: line.url,
      ORDNA_PORT: `${port}`,
    };
    const gateway = serviceProcess('cut-off', ['gateway'], ordna.dataDir, env);
    try {
      await gateway.start();
      const user = await ordna.userWith(['signals']);
      const remote = ordna.client(user.token, `http://127.0.0.1:${port}`);
      const stream = await watchSignals(remote);
      expect(stream.response.status).toBe(200);
      line.hold();
      expect((await owner.post(`${pathOf(user)}/suspend`)).status).toBe(200);
      const answer = statusOfMe(remote);
      await waitFor(() => stream.hasEnded, 2000);
      line.release();
      expect(await answer).toBe(401);
    } finally {
      await gateway.kill();
      line.close();
    }
  });
});

/** A relay to the test's NATS server that can hold back everything, as a network fault does. */
async function openLineTo(natsUrl) {
  const url = new URL(natsUrl);
  const target = { host: url.hostname, port: Number(url.port) };
  const sockets = [];
  const server = createServer((near) => {
    const far = connect(target);
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      from
        .on('data', (bytes) => to.write(bytes))
        .on('close', () => to.destroy())
        .on('error', () => undefined);
      sockets.push(from);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  url.port = server.address().port;
  return {
    url: url.href,
    hold: () => sockets.forEach((socket) => socket.pause()),
    release: () => sockets.forEach((socket) => socket.resume()),
    close: () => server.close(),
  };
}

describe('across replicas', () => {
  test('twenty parallel refreshes have at most one successor, and the other sign-in lives', async () => {
    const user = await ordna.userWith([]);
    const { refreshToken, ...session } = await signIn(ordna, user);
    const refresh = (url) => ordna.client(undefined, url).post('/auth/refresh', { refreshToken });
    const answers = await Promise.all(Array.from({ length: 20 }, (_, at) => refresh(ordna.urls[at % 2])));
    const successors = answers
      .filter(({ status }) => status !== 401)
      .map(({ body }) => ({ token: body.accessToken }));
    expect(successors).toEqual([{ token: expect.any(String) }]);
    expect(await statusesOf([session, ...successors].flatMap(onEachGateway))).toEqual([401, 401, 401, 401]);
    expect(await Promise.all(onEachGateway(user).map(statusOfMe))).toEqual([200, 200]);
  });

  test('repeated failures throttle that account alone, whether it exists or not', async () => {
    const [user, neighbour] = [await ordna.userWith([]), await ordna.userWith([])];
    for (const email of [user.email, 'nobody@example.com']) {
      const statuses = [];
      for (const at of [0, 1, 0, 1, 0, 1])
        statuses.push((await login(ordna, { email, password: 'wrong' }, ordna.urls[at])).status);
      expect(statuses).toEqual([401, 401, 401, 401, 429, 429]);
    }
    const refused = await login(ordna, user);
    expect([outcomeOf(refused), refused.headers.get('retry-after') > 0]).toEqual([
      '429 TOO_MANY_ATTEMPTS',
      true,
    ]);
    const others = await Promise.all(Array.from({ length: 6 }, () => login(ordna, neighbour)));
    expect(new Set(others.map(outcomeOf))).toEqual(new Set(['200']));

    const { temporaryPassword } = (await owner.post(`${pathOf(user)}/password/reset`)).body;
    expect((await login(ordna, { ...user, password: temporaryPassword })).status).toBe(200);
  });

  test('no session that starts during a suspension survives it', async () => {
    const user = await ordna.userWith([]);
    const signIns = Array.from({ length: 6 }, () => login(ordna, user));
    await Promise.race(signIns);
    await owner.post(`${pathOf(user)}/suspend`);
    await Promise.all(signIns);
    await owner.post(`${pathOf(user)}/reactivate`);
    expect((await owner.get(`${pathOf(user)}/sessions`)).body).toEqual([]);
  });
});
