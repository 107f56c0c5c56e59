import { randomUUID } from 'node:crypto';
import {
  CLIENTS,
  createClient,
  createPrincipal,
  createRole,
  outcomeOf,
  pathOf,
  PRINCIPALS,
  ROLES,
  unique,
} from '../iam-api.js';

export const roleStatements = {
  'a custom role is defined, read and deleted by its key': async ({ owner }) => {
    const role = {
      key: 'support:agent',
      description: 'Answers customers',
      acl: {
        entries: [
          { resource: 'actors', permission: '*' },
          { resource: 'registry', permission: 'read' },
        ],
      },
    };
    const path = `${ROLES}/support:agent`;
    const { etag } = (await owner.put(path, role)).body;
    expect((await owner.get(`${ROLES}/support%3Aagent`)).body).toMatchObject({
      ...role,
      etag,
      isSystem: false,
    });
    expect((await owner.put(path, { acl: [], etag })).status).toBe(200);
    expect((await owner.delete(path, undefined, { 'if-match': etag })).status).toBe(409);
    expect((await owner.delete(path)).status).toBe(204);
    expect([(await owner.get(path)).status, (await owner.delete(path)).status]).toEqual([404, 404]);
  },

  'a key is namespace:capability': async ({ owner }) => {
    for (const key of ['plain', 'a:', ':b', 'a b:c'])
      expect((await owner.put(`${ROLES}/${key}`, {})).status).toBe(400);
  },

  'an identity holds what all its roles grant, and a deleted role is taken from it': async (ordna) => {
    const { owner } = ordna;
    const roles = [
      await createRole(owner, ['iam/roles:read']),
      await createRole(owner, ['iam/clients:read']),
    ];
    const user = await ordna.userWith([]);
    await owner.put(`${pathOf(user)}/roles`, { roles: roles.map(({ key }) => key) });
    const statuses = async () => [(await user.get(ROLES)).status, (await user.get(CLIENTS)).status];
    expect(await statuses()).toEqual([200, 200]);
    await owner.delete(roles[0].path);
    await createRole(owner, ['*'], roles[0].key);
    expect(await statuses()).toEqual([403, 200]);
    expect((await owner.get(pathOf(user))).body.roles).toEqual([roles[1].key]);
  },

  'system roles can be assigned and removed, but not changed, deleted or added to': async ({ owner }) => {
    const { path } = await createPrincipal(owner, { roles: ['system:owner', 'system:portal:full'] });
    expect((await owner.put(`${path}/roles`, { roles: [] })).status).toBe(200);
    for (const key of ['system:owner', 'system:portal:full', 'system:new', 'SYSTEM:owner']) {
      expect((await owner.put(`${ROLES}/${key}`, { acl: [] })).status).toBe(403);
      expect((await owner.delete(`${ROLES}/${key}`)).status).toBe(403);
    }
  },

  'system:portal:full holds nothing of iam': async (ordna) => {
    const user = await ordna.userWith([]);
    await ordna.owner.put(`${pathOf(user)}/roles`, { roles: ['system:portal:full'] });
    expect((await user.get('/resources/registry')).status).toBe(200);
    for (const path of [PRINCIPALS, CLIENTS, ROLES]) expect((await user.get(path)).status).toBe(403);
  },

  'each kind has its own read, write and delete permission': async (ordna) => {
    const kinds = { principals: randomUUID, clients: randomUUID, roles: () => unique('test:') };
    const permissions = { read: 'get', write: 'put', delete: 'delete' };
    const user = await ordna.userWith([]);
    for (const ace of Object.keys(kinds).flatMap((kind) =>
      Object.keys(permissions).map((each) => `iam/${kind}:${each}`),
    )) {
      await ordna.owner.put(`${pathOf(user)}/acl`, { acl: [ace] });
      const allowed = [];
      for (const [kind, newId] of Object.entries(kinds)) {
        for (const [permission, method] of Object.entries(permissions)) {
          const { status } = await user[method](
            `/resources/iam/${kind}/${newId()}`,
            method === 'put' ? {} : undefined,
          );
          if (status !== 403) allowed.push(`iam/${kind}:${permission}`);
        }
      }
      expect(allowed).toEqual([ace]);
    }
  },
};

export const clientStatements = {
  'a client keeps its OAuth configuration': async ({ owner }) => {
    const properties = {
      name: 'Mobile App',
      redirectUris: ['myapp://callback'],
      grantTypes: ['authorization_code', 'refresh_token'],
    };
    const { path, ...created } = await createClient(owner, { type: 'client', properties, roles: [] });
    expect((await owner.get(path)).body).toMatchObject({
      type: 'client',
      ...properties,
      properties,
      hasSecret: false,
    });
    expect((await owner.put(path, created)).body).toEqual(created);
    for (const body of [
      { redirectUris: ['javascript:alert(1)'] },
      { grantTypes: ['password'] },
      { scopes: ['a//b'] },
    ]) {
      expect((await owner.put(path, body)).status).toBe(400);
    }
  },

  'a secret is shown once': async ({ owner }) => {
    const { path } = await createClient(owner);
    const { secret } = (await owner.post(`${path}/secret`)).body;
    const { body, text } = await owner.get(path);
    expect([body.hasSecret, text.includes(secret), secret.length > 40]).toEqual([true, false, true]);
  },

  'a client is no principal, and has no password': async ({ owner }) => {
    const client = await createClient(owner);
    expect((await owner.get(pathOf(client))).status).toBe(404);
    expect((await owner.post(`${pathOf(client)}/password/reset`)).status).toBe(404);
    expect(outcomeOf(await owner.put(pathOf(client), {}))).toBe('409 ALREADY_EXISTS');
  },

  'system clients cannot be changed': async ({ owner }) => {
    const [{ id, isSystem }] = (await owner.get(`${CLIENTS}?type=system`)).body.clients;
    const path = `${CLIENTS}/${id}`;
    const answers = [
      await owner.put(path, {}),
      await owner.delete(path),
      await owner.post(`${path}/suspend`),
      await owner.post(`${path}/secret`),
    ];
    expect([isSystem, ...answers.map(({ status }) => status)]).toEqual([true, 403, 403, 403, 403]);
  },
};
