import { randomUUID } from 'node:crypto';
import {
  createPrincipal,
  createRole,
  login,
  outcomeOf,
  pathOf,
  PRINCIPALS,
  signIn,
  statusOfMe,
  unique,
} from '../iam-api.js';

const ifMatch = ({ etag }) => ({ 'if-match': etag });

export const principalStatements = {
  'PUT creates a principal, and GET returns it flat and with its properties': async ({ owner }) => {
    const properties = {
      name: 'Ada Byron',
      email: `${unique()}@example.com`,
      phone: '+44 20 7946 0001',
      picture: 'https://example.com/ada.jpg',
      settings: { theme: 'dark', language: 'en' },
    };
    const access = {
      roles: ['system:portal:full'],
      acl: { entries: [{ resource: 'orders', permission: '*' }] },
      accessAttributes: { channelKey: ['STORE-NYC'] },
    };
    const { id, path } = await createPrincipal(owner, { type: 'principal', properties, ...access });
    const { body, headers } = await owner.get(path);
    expect(body).toEqual({
      id,
      type: 'principal',
      ...properties,
      properties,
      ...access,
      suspendedAt: null,
      lastActiveAt: null,
      createdAt: expect.stringMatching(/^\d{4}-.+Z$/),
      etag: expect.stringMatching(/^W\/".+"$/),
      passwordLogin: false,
      passwordExpiresAt: null,
      hasSecondFactor: false,
      linkedIssuers: [],
    });
    expect(headers.get('etag')).toBe(body.etag);
  },

  'custom properties are kept exactly': async ({ owner }) => {
    const properties = '{"limit":12345678901234567.89,"__proto__":{"a":1}}';
    const { text } = await owner.put(`${PRINCIPALS}/${randomUUID()}`, `{"properties":${properties},}`);
    expect(text).toContain(`"properties":${properties}`);
  },

  'PUT replaces the whole principal': async ({ owner }) => {
    const { path } = await createPrincipal(owner, {
      name: 'A',
      roles: ['system:portal:full'],
      acl: ['graph'],
    });
    const { body } = await owner.put(path, { properties: { name: 'B' } });
    expect(body).toMatchObject({ name: 'B', email: null, roles: [], acl: { entries: [] } });
  },

  'what GET returns can be edited in either place and sent back': async ({ owner }) => {
    const { path, ...read } = await createPrincipal(owner, { name: 'A' });
    expect((await owner.put(path, read)).body).toEqual(read);
    const flat = (await owner.put(path, { ...read, name: 'B' })).body;
    const nested = (await owner.put(path, { ...flat, properties: { ...flat.properties, name: 'C' } })).body;
    expect([flat.name, nested.name]).toEqual(['B', 'C']);
    expect((await owner.put(path, { name: 'D', properties: { name: 'E' } })).status).toBe(400);
  },

  'PATCH changes only what it names, and merges settings': async ({ owner }) => {
    const created = await createPrincipal(owner, {
      name: 'A',
      picture: 'p',
      settings: { theme: 'dark', language: 'en' },
      acl: ['graph'],
    });
    const change = { name: 'B', picture: null, settings: { theme: 'light' } };
    expect((await owner.patch(created.path, change, ifMatch(created))).body).toMatchObject({
      ...change,
      settings: { theme: 'light', language: 'en' },
      email: created.email,
      acl: created.acl,
    });
  },

  'PATCH needs the ETag, in the header or the body': async ({ owner }) => {
    const { path, etag } = await createPrincipal(owner);
    expect(outcomeOf(await owner.patch(path, { name: 'B' }))).toBe('428 PRECONDITION_REQUIRED');
    expect(outcomeOf(await owner.patch(path, { name: 'B', etag }))).toBe('200');
  },

  'every write with a stale ETag is a 409 and changes nothing': async ({ owner }) => {
    const stale = await createPrincipal(owner);
    const current = (await owner.patch(stale.path, { name: 'New' }, ifMatch(stale))).body;
    for (const [method, suffix, body] of [
      ['put', '', { name: 'Lost' }],
      ['patch', '', { name: 'Lost' }],
      ['put', '/roles', { roles: [] }],
      ['put', '/acl', { acl: [] }],
      ['post', '/suspend'],
      ['post', '/reactivate'],
      ['post', '/password/reset'],
      ['delete', ''],
    ]) {
      expect(outcomeOf(await owner[method](stale.path + suffix, body, ifMatch(stale)))).toBe('409 CONFLICT');
      expect(outcomeOf(await owner[method](stale.path + suffix, { ...body, etag: stale.etag }))).toBe(
        '409 CONFLICT',
      );
    }
    expect((await owner.get(stale.path)).body).toEqual(current);
  },

  'of concurrent writes with one ETag, one wins': async ({ owner }) => {
    const { path, etag } = await createPrincipal(owner);
    const answers = await Promise.all([...'abcde'].map((name) => owner.patch(path, { name, etag })));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409, 409]);
  },

  'signing in sets lastActiveAt and leaves the ETag': async (ordna) => {
    const user = await ordna.userWith([]);
    const before = (await ordna.owner.get(pathOf(user))).body;
    await signIn(ordna, user);
    const after = (await ordna.owner.get(pathOf(user))).body;
    expect(after.etag).toBe(before.etag);
    expect(after.lastActiveAt > before.lastActiveAt).toBe(true);
  },

  'the roles and the ACL are each replaced whole': async ({ owner }) => {
    const { key } = await createRole(owner, []);
    const { path } = await createPrincipal(owner, { roles: ['system:portal:full'], acl: ['graph'] });
    await owner.put(`${path}/roles`, { roles: [key] });
    const { body } = await owner.put(`${path}/acl`, { acl: ['orders:*', 'channelKey@customers:read'] });
    expect(body.roles).toEqual([key]);
    expect(body.acl.entries).toEqual([
      { resource: 'orders', permission: '*' },
      { resource: 'customers', permission: 'read', attributeKeys: ['channelKey'] },
    ]);
  },

  'DELETE answers 204, and the principal is gone for good': async (ordna) => {
    const user = await ordna.userWith([]);
    expect(await ordna.owner.delete(pathOf(user))).toMatchObject({ status: 204, text: '' });
    expect((await ordna.owner.get(pathOf(user))).status).toBe(404);
    expect((await ordna.owner.post(`${pathOf(user)}/reactivate`)).status).toBe(404);
    const again = await ordna.owner.put(pathOf(user), { email: user.email });
    expect(again.body).toMatchObject({ passwordLogin: false, lastActiveAt: null });
    expect([await statusOfMe(user), (await login(ordna, user)).status]).toEqual([401, 401]);
  },

  'principals cannot suspend or delete themselves': async ({ owner }) => {
    const path = pathOf((await owner.get('/resources/me')).body);
    const answers = [await owner.post(`${path}/suspend`), await owner.delete(path)];
    expect(answers.map(({ status, body }) => [status, body.error.message])).toEqual([
      [403, 'Cannot suspend your own principal'],
      [403, 'Cannot delete your own principal'],
    ]);
  },

  'an e-mail address is unique whatever its case, under concurrent requests too': async ({ owner }) => {
    const email = `${unique('Åsa')}@example.com`;
    const spellings = [email, email.toUpperCase(), email.toLowerCase(), ` ${email}`];
    const answers = await Promise.all(
      spellings.map((each) => owner.put(`${PRINCIPALS}/${randomUUID()}`, { email: each })),
    );
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409]);
    const error = { code: 'EMAIL_NOT_UNIQUE', message: 'Email address already in use' };
    expect(answers.find(({ status }) => status === 409).body).toEqual({ error });
    const other = await createPrincipal(owner);
    expect((await owner.patch(other.path, { email }, ifMatch(other))).body).toEqual({ error });
  },

  'a phone number is unique whatever its spacing': async ({ owner }) => {
    await createPrincipal(owner, { phone: '+46 70-123 45 67' });
    const answer = await owner.put(`${PRINCIPALS}/${randomUUID()}`, { phone: '+46(70)1234567' });
    expect(outcomeOf(answer)).toBe('409 PHONE_NOT_UNIQUE');
  },

  'a changed e-mail address is the new user name': async (ordna) => {
    const user = await ordna.userWith([]);
    const email = `${unique()}@example.com`;
    await ordna.owner.patch(pathOf(user), { email }, { 'if-match': '*' });
    expect((await login(ordna, user)).status).toBe(401);
    expect((await login(ordna, { email: email.toUpperCase(), password: user.password })).status).toBe(200);
  },

  'suspension ends sessions and bars sign-in, keeps data and roles, and can be undone': async (ordna) => {
    const user = await ordna.userWith([]);
    await ordna.owner.put(`${pathOf(user)}/roles`, { roles: ['system:portal:full'] });
    const suspended = (await ordna.owner.post(`${pathOf(user)}/suspend`)).body;
    expect(suspended).toMatchObject({
      suspendedAt: expect.any(String),
      email: user.email,
      roles: ['system:portal:full'],
    });
    expect(await statusOfMe(user)).toBe(401);
    expect((await login(ordna, user)).body.error).toEqual({
      code: 'ACCOUNT_SUSPENDED',
      message: 'Account has been suspended',
    });
    expect(outcomeOf(await login(ordna, { ...user, password: 'wrong' }))).toBe('401 INVALID_CREDENTIALS');

    const reactivated = await ordna.owner.post(`${pathOf(user)}/reactivate`, undefined, ifMatch(suspended));
    expect(reactivated.body.suspendedAt).toBeNull();
    expect([await statusOfMe(user), await statusOfMe(await signIn(ordna, user))]).toEqual([401, 200]);
  },

  'bad input is a 400 that names its place': async ({ owner }) => {
    for (const [body, place] of [
      [{ nmae: 'A' }, "Did you mean 'name'"],
      [{ email: 'a@b.c\r\nBcc: x@y.z' }, '$.email'],
      [{ properties: { email: 7 } }, '$.properties.email'],
      [{ phone: 'call me' }, '$.phone'],
      [{ id: randomUUID() }, '$.id'],
      [{ roles: ['system:onwer'] }, "Did you mean 'system:owner'"],
      [{ acl: ['graph', 'graph//order'] }, '$.acl[1]'],
      [{ acl: { entries: [{ resource: 'graph/ord*' }] } }, '$.acl.entries[0]'],
      [{ accessAttributes: { channelKey: 'A' } }, '$.accessAttributes.channelKey'],
    ]) {
      const path = `${PRINCIPALS}/${randomUUID()}`;
      const answer = await owner.put(path, body);
      expect([answer.status, answer.body.error.message]).toEqual([400, expect.stringContaining(place)]);
      expect((await owner.get(path)).status).toBe(404);
    }
    expect((await owner.get(`${PRINCIPALS}/42`)).status).toBe(400);
  },

  'the graph finds identities, and knows no system identity': async ({ owner }) => {
    const domain = `@${unique()}.example`;
    const { id } = await createPrincipal(owner, { email: `a${domain}` });
    const query = (filters) => owner.post('/resources/graph/query', { resource: 'identity', filters });
    const { body } = await query([{ field: 'email', op: 'endsWith', value: domain }]);
    expect(body.nodes).toMatchObject([{ identityId: id, type: 'principal' }]);
    expect((await query([{ field: 'name', op: 'eq', value: 'Ordna' }])).body.nodes).toEqual([]);
  },

  'access attributes confine a caller to its channels': async (ordna) => {
    const user = await ordna.userWith(['channelKey@graph', 'channelKey@actors'], { channelKey: ['NYC'] });
    const order = (client, channelKey) =>
      client.post('/resources/actors/order/new', [
        {
          type: 'create',
          body: {
            currencyCode: 'USD',
            taxIncluded: true,
            commands: [{ type: 'setChannelKey', value: channelKey }],
          },
        },
      ]);
    const answers = [await order(user, 'NYC'), await order(user, 'LAX'), await order(ordna.owner, 'LAX')];
    expect(answers.map(({ status }) => status)).toEqual([200, 403, 200]);
    const { orders } = await user.graph([{ edge: 'orders', node: { fields: ['channelKey'] } }]);
    expect(orders.nodes).toEqual([{ channelKey: 'NYC' }]);
  },
};
