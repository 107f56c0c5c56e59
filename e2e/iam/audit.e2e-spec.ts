import { ROUTES } from '#contracts';
import { bodyOf, createOrder, startOrdna, waitFor } from '#testing';
import { readFileSync } from 'node:fs';
import { eventually, Reader } from '../changes/support/copies.js';
import { cliOf } from '../cli/cli-process.js';
import { nodesOf, times } from '../writing/reading.js';
import { AUDITED, CUSTOMER, HIDDEN, NEW_PASSWORD, NOT_AUDITED } from './audited-changes.js';
import { startCompanyProvider } from './company-provider.js';
import { createClient, createPrincipal, createRole, login, outcomeOf, unique } from './iam-api.js';

const FIELDS = ['identityId', 'action', 'resource', 'outcome', 'address', 'details'];

let ordna, owner, ownerId;
beforeAll(async () => {
  ordna = await startOrdna({ env: { ORDNA_WEBHOOK_ALLOW: '127.0.0.1' } });
  ordna.company = await startCompanyProvider([`${ordna.url}/auth/providers/acme/callback`]);
  ({ owner } = ordna);
  ownerId = bodyOf(await owner.get('/resources/me')).id;
});
afterAll(() => Promise.all([ordna?.stop(), ordna?.company?.stop()]));

const entries = (filter) => nodesOf(owner, 'auditEntries', filter, FIELDS);

/** The entries that are written while `work` runs, oldest first. */
async function entriesOf(work) {
  const known = (await ordna.database.query('select id from audit_entries')).map(({ id }) => id);
  const answer = await work();
  expect([answer?.status ?? 200, answer?.body?.error]).toEqual([expect.any(Number), undefined]);
  const added = `select identity_id as "identityId", action, resource, outcome, address, details from audit_entries where id <> all($1) order by created_at`;
  return ordna.database.query(added, [known]);
}

describe('the routes', () => {
  test('each that may change something is audited, or is listed with the reason why not', () => {
    const names = ROUTES.map(({ method, path }) => `${method} ${path}`);
    const listed = [...Object.keys(AUDITED), ...Object.keys(NOT_AUDITED)];
    expect(names.filter((name) => !name.startsWith('GET') && !listed.includes(name))).toEqual([]);
    expect(listed.filter((name) => !names.includes(name))).toEqual([]);
  });

  test.each(Object.keys(AUDITED))('%s leaves an entry', async (route) => {
    const [actions, call] = await AUDITED[route](ordna);
    const written = await entriesOf(call);
    expect(written).toMatchObject(
      [actions].flat().map((action) => ({ action, outcome: 'success', address: '127.0.0.1' })),
    );
    const manual = readFileSync('docs/audit.md', 'utf8');
    for (const { action } of written) expect(manual).toContain(action.replace(/^\w+(?=\.)/, ''));
  });

  test("no entry holds a secret or a customer's details", async () => {
    const all = JSON.stringify(await ordna.database.query('select * from audit_entries'));
    for (const text of [HIDDEN, NEW_PASSWORD, CUSTOMER.name, '@example.com', 'ordna_', 'Aa1-'])
      expect(all).not.toContain(text);
  });
});

test('it says who changed a role, and how, and who lost it', async () => {
  const { key, path } = await createRole(owner, ['graph/order', 'signals']);
  const holder = await createPrincipal(owner, { roles: [key] });
  const changed = { acl: ['graph/order', 'channelKey@actors'], requiresSecondFactor: true };
  expect(await entriesOf(() => owner.put(path, changed))).toEqual([
    {
      identityId: ownerId,
      action: 'role.update',
      resource: `iam/roles/${key}`,
      outcome: 'success',
      address: '127.0.0.1',
      details: {
        acl: { added: ['channelKey@actors:*'], removed: ['signals:*'] },
        requiresSecondFactor: true,
      },
    },
  ]);
  expect(await entriesOf(() => owner.put(path, changed))).toEqual([]);
  expect(await entriesOf(() => owner.delete(path))).toMatchObject([
    {
      action: 'principal.update',
      resource: `iam/principals/${holder.id}`,
      details: { roles: { removed: [key] } },
    },
    { action: 'role.delete' },
  ]);
});

test('it says who exported which fields, whatever they were called', async () => {
  await owner.actor('order', 'new', [createOrder()]);
  const query = [
    {
      edge: 'orders',
      node: {
        fields: ['orderNumber'],
        navigate: [{ edge: 'deliveries', alias: 'harmless', node: { fields: ['deliveryAddress.name'] } }],
      },
    },
  ];
  expect(await entriesOf(() => owner.post('/resources/graph', query))).toEqual([]);
  expect(await entriesOf(() => owner.post('/resources/graph?format=csv', query))).toMatchObject([
    {
      identityId: ownerId,
      resource: 'graph/order',
      details: { format: 'csv', fields: ['orderNumber', 'deliveries.deliveryAddress.name'] },
    },
  ]);
  expect(await entriesOf(() => cliOf(ordna).succeed(['export', 'orders']))).toMatchObject([
    { action: 'export', details: { fields: expect.arrayContaining(['invoiceAddress']) } },
  ]);
});

test('an entry commits with its change, or neither does', async () => {
  const { paths } = await owner.actor('order', 'new', [createOrder()]);
  const [role, key] = [`/resources/iam/roles/${unique('a:')}`, `/resources/registry/${unique()}`];
  expect(await entriesOf(() => owner.post(`/${paths[0]}?preview`, [{ type: 'delete' }]))).toEqual([]);
  await ordna.database.query(`
    create function refuse() returns trigger language plpgsql as $$ begin raise 'The disk is full' using errcode = 'disk_full'; end $$;
    create trigger refuse before insert on audit_entries execute function refuse()`);
  const answers = [
    await owner.put(role, {}),
    await owner.put(key, 1),
    await owner.post(`/${paths[0]}`, [{ type: 'delete' }]),
    await owner.post('/resources/graph?format=csv', [{ edge: 'orders' }]),
  ];
  await ordna.database.query('drop function refuse cascade');
  expect(answers.map(({ status }) => status >= 500)).toEqual([true, true, true, true]);
  expect(
    [
      await owner.get(role),
      await owner.get(key),
      await owner.post(`/${paths[0]}`, [{ type: 'getCheckpoints' }]),
    ].map(({ status }) => status),
  ).toEqual([404, 404, 200]);
});

test('failed sign-ins name the account if there is one, and never what was typed', async () => {
  const [user, client] = [await ordna.userWith([]), await createClient(owner)];
  await owner.post(`${client.path}/secret`);
  await login(ordna, { ...user, password: HIDDEN });
  await login(ordna, { email: HIDDEN, password: HIDDEN });
  await ordna
    .client()
    .post('/oauth/token', `grant_type=client_credentials&client_id=${client.id}&client_secret=${HIDDEN}`, {
      'content-type': 'application/x-www-form-urlencoded',
    });
  await eventually(async () => {
    const failures = await entries("outcome == 'failure'");
    expect(failures.map(({ identityId, details }) => [identityId, details.reason]).sort()).toEqual(
      [
        [null, 'unknown e-mail'],
        [client.id, 'wrong secret'],
        [user.id, 'wrong password'],
      ].sort(),
    );
    expect(JSON.stringify(failures)).not.toContain(HIDDEN);
  });
});

describe('reading it', () => {
  const query = [{ edge: 'auditEntries', limit: 1, node: { fields: FIELDS } }];

  test('needs audit:read, which no grant on the graph gives', async () => {
    const others = await ordna.userWith(['graph', 'graph/auditEntry', 'actors', 'iam']);
    expect((await others.post('/resources/graph', query)).body.error).toMatchObject({
      code: 'FORBIDDEN',
      details: { required: 'audit:read' },
    });
    expect((await others.post('/resources/graph/changes', { query: query[0] })).status).toBe(403);
    expect((await others.get('/resources/graph/meta')).text).not.toContain('audit');

    const auditor = await ordna.userWith(['audit:read']);
    expect(Object.keys(bodyOf(await auditor.get('/resources/graph/meta')).sets)).toEqual(['auditEntries']);
    const graphql = '{ auditEntries(filter: "action == \'role.update\'") { nodes { action details } } }';
    expect(bodyOf(await auditor.post('/graphql', { query: graphql })).data.auditEntries.nodes).toMatchObject([
      { details: { requiresSecondFactor: true } },
    ]);
  });

  test('nothing writes to it or indexes it', async () => {
    expect((await owner.post('/resources/actors/auditEntry/new', [{ type: 'delete' }])).status).toBe(404);
    expect(
      outcomeOf(
        await owner.put('/resources/registry/graph/auditEntry/search', { fields: { action: 'text' } }),
      ),
    ).toBe('400 INVALID_REGISTRY_VALUE');
  });

  test('a feed reader gets each new entry', async () => {
    const reader = new Reader(owner, {
      edge: 'auditEntries',
      filter: "action == 'client.create'",
      node: { fields: ['resource'] },
    });
    await reader.drain();
    const { id } = await createClient(owner);
    expect((await reader.drain()).nodes).toMatchObject([{ resource: `iam/clients/${id}` }]);
  });
});

test('a flood of refusals leaves few entries that count them all, and old entries go', async () => {
  const user = await ordna.userWith(['actors/order/OWN']);
  const ofUser = () => entries(`identityId == '${user.id}' and outcome == 'refused'`);
  expect(outcomeOf(await user.get('/resources/iam/roles'))).toBe('403 FORBIDDEN');
  expect(await ofUser()).toEqual([
    {
      identityId: user.id,
      action: 'refusal',
      resource: 'iam/roles',
      outcome: 'refused',
      address: '127.0.0.1',
      details: { route: 'GET /resources/iam/roles', code: 'FORBIDDEN', required: 'iam/roles:read' },
    },
  ]);
  await user.post(
    '/resources/actors/order',
    Array.from({ length: 100 }, (_, at) => ({ id: `O${at}`, messages: [{ type: 'delete' }] })),
  );
  await times(100, (at) => user.get(`/resources/registry/key${at}`));

  await ordna.database.query(
    `update audit_entries set created_at = now() - interval '31 days' where action = 'role.update'`,
  );
  // When it stops, iam writes what it has counted.
  await ordna.restartWith({ ORDNA_AUDIT_RETENTION_DAYS: '30' });
  const refusals = await ofUser();
  expect(refusals.reduce((sum, { details }) => sum + (details.count ?? 1), 0)).toBe(201);
  expect(refusals.length).toBeLessThan(30);
  await waitFor(async () => (await entries("action == 'role.update'")).length === 0);
  expect(await entries("action == 'role.delete'")).not.toEqual([]);
});
