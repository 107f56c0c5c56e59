import { Bus } from '#bus';
import { iamOperations, replayOperations } from '#contracts';
import { serviceProcess } from '#processes';
import { createStore, environmentWithoutOrdna, silentLog, startOrdna } from '#testing';
import { randomUUID } from 'node:crypto';
import { FormerAddresses1797000001202 } from '../../libs/database/src/migrations/1797000001202-former-addresses.js';
import {
  apiToken,
  CLIENTS,
  createClient,
  createPrincipal,
  createRole,
  outcomeOf,
  pathOf,
  PRINCIPALS,
  ROLES,
  signIn,
  statusOfMe,
  tablesHolding,
  unique,
} from './iam-api.js';

let ordna, owner;
beforeAll(async () => {
  ordna = await startOrdna({ env: { ORDNA_LOG_LEVEL: 'debug' } });
  owner = ordna.owner;
});
afterAll(() => ordna?.stop());

describe('a manager with all of iam, and orders in one channel', () => {
  const ORDERS = 'channelKey@graph/order';
  let manager;
  beforeAll(async () => (manager = await ordna.userWith(['iam', ORDERS], { channelKey: ['A'] })));

  test('hands on what it holds', async () => {
    const { key } = await createRole(manager, [`${ORDERS}:query`]);
    const { path } = await createPrincipal(manager, {
      roles: [key],
      accessAttributes: { channelKey: ['A'] },
    });
    expect((await manager.post(`${path}/password/reset`)).status).toBe(200);
    expect((await manager.put(`${ROLES}/${key}`, { acl: [ORDERS] })).status).toBe(200);
    expect((await manager.delete(path)).status).toBe(204);
  });

  test.each([
    ['the owner role', { roles: ['system:owner'] }],
    ['the portal role', { roles: ['system:portal:full'] }],
    ['everything', { acl: ['*'] }],
    ['a wider resource', { acl: ['channelKey@graph'] }],
    ['a wildcard', { acl: ['channelKey@graph/*/x'] }],
    ['the grant without its attribute', { acl: ['graph/order'] }],
    ['the grant under another attribute', { acl: ['currencyCode@graph/order'] }],
    ['another channel', { acl: [ORDERS], accessAttributes: { channelKey: ['A', 'B'] } }],
    ['another channel, for later use', { accessAttributes: { channelKey: ['B'] } }],
  ])('cannot give %s to a principal, a client or itself', async (_what, grant) => {
    const answers = [
      await manager.put(`${PRINCIPALS}/${randomUUID()}`, grant),
      await manager.put(`${CLIENTS}/${randomUUID()}`, grant),
      await manager.patch(pathOf(manager), { ...grant, etag: '*' }),
    ];
    if (grant.roles) answers.push(await manager.put(`${pathOf(manager)}/roles`, grant));
    else if (!grant.accessAttributes) {
      answers.push(
        await manager.put(`${pathOf(manager)}/acl`, grant),
        await manager.put(`${ROLES}/${unique('a:')}`, grant),
      );
    }
    expect(new Set(answers.map(outcomeOf))).toEqual(new Set(['403 FORBIDDEN']));
  });

  test.each([
    ['more', { acl: ['registry:read'] }],
    ['another channel', { acl: [ORDERS], accessAttributes: { channelKey: ['B'] } }],
  ])('cannot touch an identity that holds %s', async (_what, grant) => {
    const [{ path }, client] = [await createPrincipal(owner, grant), await createClient(owner, grant)];
    const answers = await Promise.all([
      manager.put(path, {}),
      manager.patch(path, { email: 'mine@example.com', etag: '*' }),
      manager.put(`${path}/roles`, { roles: [] }),
      manager.put(`${path}/acl`, { acl: [] }),
      manager.post(`${path}/password/reset`),
      manager.delete(`${path}/sessions/${randomUUID()}`),
      manager.put(client.path, {}),
      manager.post(`${client.path}/secret`),
      ...[path, client.path].flatMap((each) => [
        manager.post(`${each}/suspend`),
        manager.post(`${each}/reactivate`),
        manager.delete(each),
      ]),
    ]);
    expect(new Set(answers.map(outcomeOf))).toEqual(new Set(['403 FORBIDDEN']));
  });

  test('cannot change a role that grants more, that someone stronger holds, or that would open a foreign channel', async () => {
    const [strong, shared, foreign] = [
      await createRole(owner, ['registry']),
      await createRole(owner, []),
      await createRole(owner, []),
    ];
    await createPrincipal(owner, { roles: [shared.key], acl: ['actors'] });
    await createPrincipal(owner, { roles: [foreign.key], accessAttributes: { channelKey: ['B'] } });
    for (const { path } of [strong, shared, foreign])
      expect((await manager.put(path, { acl: [ORDERS] })).status).toBe(403);
    for (const { path } of [strong, shared]) expect((await manager.delete(path)).status).toBe(403);
  });
});

describe('a scoped token', () => {
  test('cannot make a wider or longer-lived one', async () => {
    const expiresAt = new Date(Date.now() + 3_600_000).toISOString();
    const scoped = await apiToken(ordna, owner, { scope: 'graph/order:query', expiresAt });
    for (const request of [
      {},
      { scope: '*' },
      { scope: ['graph', 'iam'], expiresAt: '2999-01-01T00:00:00Z' },
    ]) {
      const minted = await apiToken(ordna, scoped, request);
      expect([(await minted.get('/resources/me')).body.aces, minted.expiresAt]).toEqual([
        ['graph/order:query'],
        expiresAt,
      ]);
    }
    const empty = await apiToken(ordna, await apiToken(ordna, scoped, { scope: 'iam' }));
    expect((await empty.get('/resources/me')).body.aces).toEqual([]);
  });

  test('is never made from an empty or malformed scope', async () => {
    for (const scope of ['', [], 'openid', 'graph//order'])
      await expect(apiToken(ordna, owner, { scope })).rejects.toThrow('400');
  });

  test('cannot grow without bound', async () => {
    const many = (length, pattern) => Array.from({ length }, (_, at) => pattern.replace('N', at)).join(' ');
    await expect(apiToken(ordna, owner, { scope: many(101, 'graph/N') })).rejects.toThrow('LIMIT_EXCEEDED');
    const parent = await apiToken(ordna, owner, { scope: many(100, 'graph/N') });
    await expect(apiToken(ordna, parent, { scope: many(100, 'graph/*/N') })).rejects.toThrow(
      'LIMIT_EXCEEDED',
    );
  });

  test('cannot get at the rest of its own identity', async () => {
    const scoped = await apiToken(ordna, owner, { scope: 'iam' });
    const { id } = (await scoped.get('/resources/me')).body;
    expect((await scoped.post(`${pathOf({ id })}/password/reset`)).status).toBe(403);
    expect((await scoped.put(`${PRINCIPALS}/${randomUUID()}`, { roles: ['system:owner'] })).status).toBe(403);
  });
});

describe('secrets and personal data', () => {
  test('no password, token or secret is stored or logged', async () => {
    const user = await ordna.userWith([]);
    const session = await signIn(ordna, user);
    const { secret } = (await owner.post(`${(await createClient(owner)).path}/secret`)).body;
    const { temporaryPassword } = (await owner.post(`${pathOf(user)}/password/reset`)).body;
    for (const text of [
      user.password,
      session.accessToken,
      session.refreshToken,
      secret,
      temporaryPassword,
      owner.token,
    ]) {
      expect(await tablesHolding(ordna.database, text)).toEqual([]);
      expect(JSON.stringify(ordna.logs())).not.toContain(text);
    }
    const [{ hash }] = await ordna.database.query('select hash from credentials where identity_id = $1', [
      user.id,
    ]);
    expect(hash).toMatch(/^\$argon2id\$/);
  });

  test('deleting a principal erases it from every table and index, and a replay agrees', async () => {
    const user = await ordna.userWith([]);
    const [name, oldMailbox, mailbox, device, phone] = [
      unique('name'),
      unique('old'),
      unique('new'),
      unique('device'),
      '5550199123',
    ];
    await apiToken(ordna, user, { description: device });
    const patch = (body) => owner.patch(pathOf(user), { ...body, etag: '*' });
    const mail = (to) =>
      owner.post('/resources/sendings', { to: `${to}@example.com`, category: 'test', subject: name });
    for (const each of [oldMailbox, mailbox]) {
      await patch({ name, phone, email: `${each}@example.com` });
      await mail(each.toUpperCase());
    }
    for (let change = 0; change < 35; change++) await patch({ settings: { change } });
    const find = async () =>
      (await owner.graph([{ edge: 'identities', phrase: name, phraseFields: '*', count: true }])).identities
        .totalCount;
    expect(await find()).toBe(1);
    expect(await tablesHolding(ordna.database, name)).toContain('public.event_streams');

    expect((await owner.delete(pathOf(user))).status).toBe(204);
    expect(await find()).toBe(0);
    for (const text of [name, oldMailbox, mailbox, device, phone, user.email]) {
      expect(await tablesHolding(ordna.database, text)).toEqual([]);
    }
    for (const operation of Object.values(replayOperations)) {
      expect((await ordna.bus.call(operation, { replayId: randomUUID() })).repaired).toBe(0);
    }
  });

  test("erasure spares the mail of an address's other holders", async () => {
    const email = `${unique()}@example.com`;
    const [stayer, leaver] = [await createPrincipal(owner), await createPrincipal(owner)];
    const move = ({ path }, to = `${unique()}@example.com`) => owner.patch(path, { email: to, etag: '*' });
    const mail = (category) => owner.post('/resources/sendings', { to: email, category, subject: 'Hello' });
    for (const holder of [stayer, leaver, stayer, leaver]) {
      if (holder === leaver) await mail('invitation');
      await move(holder, holder === stayer ? email.toUpperCase() : email);
      await mail(holder === stayer ? 'kept' : 'erased');
      await move(holder);
    }
    await owner.delete(leaver.path);
    const { sendings } = await owner.graph([
      { edge: 'sendings', filter: `recipient == '${email}'`, node: { fields: ['category'] } },
    ]);
    expect(sendings.nodes).toEqual([{ category: 'kept' }, { category: 'kept' }]);
  });

  test('an upgrade finds the addresses that principals have given up', async () => {
    const { id, path, email } = await createPrincipal(owner);
    const second = `${unique()}@example.com`;
    for (const change of [{ name: 'Ann' }, { email: second.toUpperCase() }, { email }, { email: null }])
      expect((await owner.patch(path, { ...change, etag: '*' })).status).toBe(200);
    const read = () => ordna.database.query('select id, former_email_keys from identity_records order by id');
    const written = await read();
    expect(written).toContainEqual({ id, former_email_keys: [email, second] });

    await ordna.database.transaction(async (sql) => {
      const migration = new FormerAddresses1797000001202();
      await migration.down(sql);
      await migration.up(sql);
    });
    expect(await read()).toEqual(written);
  });

  test('iam restores lost read models when it starts, with the time of last activity', async () => {
    const read = async () => [
      await owner.graph([
        { edge: 'identities', node: { fields: ['name', 'roles', 'lastActiveAt', 'lastModified'] } },
      ]),
      (await owner.get(`${PRINCIPALS}?includeSuspended`)).body,
      (await owner.get(ROLES)).body,
    ];
    const before = await read();
    expect(before[0].identities.nodes.some(({ lastActiveAt }) => lastActiveAt)).toBe(true);
    await ordna.database.query('truncate identities, identity_records, roles');
    expect(await ordna.bus.call(iamOperations.createFirstOwner, {})).toBeNull();
    await ordna.restartWith({});

    expect(await read()).toEqual(before);
  });
});

describe('owners', () => {
  test('of concurrent first starts, one creates the owner', async () => {
    const store = await createStore();
    const env = { ...environmentWithoutOrdna(), ...store.environment };
    const iam = serviceProcess('empty-store', ['iam'], ordna.dataDir, env);
    const bus = await Bus.connect('test', store.settings, silentLog);
    try {
      await iam.start();
      const answers = await Promise.all([1, 2, 3, 4].map(() => bus.call(iamOperations.createFirstOwner, {})));
      expect(answers.filter(Boolean)).toHaveLength(1);
    } finally {
      await Promise.all([iam.kill(), bus.close(), store.close()]);
    }
  });

  test('only the password of the first gets another token', async () => {
    const { password } = ordna.credentials;
    expect(await ordna.bus.call(iamOperations.createFirstOwner, { password: 'Not-the-one-1' })).toBeNull();
    const { token } = await ordna.bus.call(iamOperations.createFirstOwner, { password });
    expect(await statusOfMe(ordna.client(token))).toBe(200);
    expect((await owner.get(`${PRINCIPALS}?role=system:owner`)).body.totalCount).toBe(1);
  });

  test('the last active one cannot be removed, even by concurrent requests', async () => {
    const admin = await ordna.userWith(['*']);
    const suspended = await createPrincipal(owner, { roles: ['system:owner'] });
    await owner.post(`${suspended.path}/suspend`);
    const first = pathOf((await owner.get('/resources/me')).body);
    const removals = [
      (path) => admin.put(`${path}/roles`, { roles: [] }),
      (path) => admin.put(path, {}),
      (path) => admin.post(`${path}/suspend`),
      (path) => admin.delete(path),
    ];
    for (const remove of removals) expect(outcomeOf(await remove(first))).toBe('409 LAST_OWNER');

    const others = await Promise.all(
      [1, 2, 3].map(() => createPrincipal(admin, { roles: ['system:owner'] })),
    );
    const paths = [first, ...others.map(({ path }) => path)];
    const answers = await Promise.all(paths.map((path, at) => removals[at](path)));
    expect(answers.map(outcomeOf).filter((outcome) => outcome > '300')).toEqual(['409 LAST_OWNER']);
    expect((await admin.get(`${PRINCIPALS}?role=system:owner`)).body.totalCount).toBe(1);
  });
});
