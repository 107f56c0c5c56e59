import { bodyOf } from '#testing';
import * as fc from 'fast-check';
import {
  CLIENTS,
  createClient,
  createPrincipal,
  createRole,
  outcomeOf,
  PRINCIPALS,
  ROLES,
  unique,
} from '../iam-api.js';

const page = async (client, path, query) => bodyOf(await client.get(`${path}?${query}`));
const names = async (client, query) =>
  (await page(client, PRINCIPALS, query)).principals.map(({ name }) => name);
const compare = (one, other) => (one < other ? -1 : one > other ? 1 : 0);

export const listStatements = {
  'a page has 50 items unless asked, and at most 100': async ({ owner }) => {
    const name = unique();
    await Promise.all(Array.from({ length: 51 }, () => createPrincipal(owner, { name })));
    const first = await page(owner, PRINCIPALS, `search=${name}`);
    expect(first).toMatchObject({
      totalCount: 51,
      hasMore: true,
      prevCursor: null,
      nextCursor: first.lastCursor,
    });
    expect(first.principals).toHaveLength(50);
    expect(await names(owner, `search=${name}&limit=100`)).toHaveLength(51);
    expect(await names(owner, `search=${name}&after=${first.principals[48].id}`)).toHaveLength(2);
    for (const limit of ['101', '0', 'ten'])
      expect((await owner.get(`${PRINCIPALS}?limit=${limit}`)).status).toBe(400);
  },

  'paging meets each principal once, both ways, in every order, through nulls and ties': async ({
    owner,
  }) => {
    const { key } = await createRole(owner, []);
    const people = fc.record({
      name: fc.constantFrom('ann', 'Ann', 'Bo', 'Émile', null),
      hasEmail: fc.boolean(),
      isSuspended: fc.boolean(),
    });
    for (const { name, hasEmail, isSuspended } of await fc.sample(people, { numRuns: 11, seed: 4 })) {
      const { path } = await createPrincipal(owner, {
        name,
        roles: [key],
        ...(!hasEmail && { email: null }),
      });
      if (isSuspended) await owner.post(`${path}/suspend`);
    }
    const filter = `role=${key}&includeSuspended=true`;
    const all = (await page(owner, PRINCIPALS, filter)).principals;
    expect(all).toHaveLength(11);

    for (const field of ['name', 'email', 'created', 'lastActiveAt', 'suspendedAt']) {
      for (const [direction, sign] of [
        ['asc', 1],
        ['desc', -1],
      ]) {
        const valueOf = (principal) =>
          principal[field === 'created' ? 'createdAt' : field]?.toLowerCase().replace(/z$/, '');
        const expected = all
          .toSorted(
            (a, b) =>
              compare(!valueOf(a), !valueOf(b)) ||
              sign * (compare(valueOf(a), valueOf(b)) || compare(a.id, b.id)),
          )
          .map(({ id }) => id);
        const read = (order, cursor) => page(owner, PRINCIPALS, `${filter}&limit=2&${order}&${cursor}`);
        const idsOf = (pages) => pages.flatMap(({ principals }) => principals.map(({ id }) => id));

        const orderBy = `orderBy=${field} ${direction}`;
        const forward = [await read(orderBy, '')];
        while (forward.at(-1).hasMore)
          forward.push(await read(orderBy, `after=${forward.at(-1).nextCursor}`));
        const sortBy = `sortBy=${field}&sortDirection=${direction}`;
        const backward = [forward.at(-1)];
        while (backward[0].prevCursor)
          backward.unshift(await read(sortBy, `before=${backward[0].prevCursor}`));
        expect([idsOf(forward), idsOf(backward)]).toEqual([expected, expected]);
      }
    }
  },

  'a cursor outlives its row, and is refused in another order': async ({ owner }) => {
    const mark = unique();
    const [first] = await Promise.all(
      [...'ab'].map((letter) => createPrincipal(owner, { name: mark + letter })),
    );
    const { nextCursor } = await page(owner, PRINCIPALS, `search=${mark}&limit=1`);
    await owner.delete(first.path);
    expect(await names(owner, `search=${mark}&after=${nextCursor}`)).toEqual([`${mark}b`]);
    for (const query of [`after=${nextCursor}&sortBy=email`, 'after=junk', `before=${first.id}`]) {
      expect(outcomeOf(await owner.get(`${PRINCIPALS}?${query}`))).toBe('400 INVALID_CURSOR');
    }
    for (const query of ['orderBy=nmae', 'orderBy=name up', 'sortBy=password', 'serach=a']) {
      expect(outcomeOf(await owner.get(`${PRINCIPALS}?${query}`))).toBe('400 INVALID_REQUEST');
    }
  },

  'search finds part of a name or an e-mail address, in any case, as plain text': async ({ owner }) => {
    const mark = unique();
    await createPrincipal(owner, { name: `Öst${mark}berg` });
    await createPrincipal(owner, { name: 'By mail', email: `öst${mark}@example.com` });
    expect(await names(owner, `search=ÖST${mark.toUpperCase()}`)).toEqual(['By mail', `Öst${mark}berg`]);
    expect(await names(owner, `search=${mark}%25`)).toEqual([]);
    expect(await names(owner, `search=${mark}_erg`)).toEqual([]);
  },

  'principals are filtered by any of some roles, one role or a prefix; the suspended are hidden': async ({
    owner,
  }) => {
    const space = unique();
    const created = {};
    for (const name of ['a', 'b', 'c']) {
      const { key } = await createRole(owner, [], `${space}:${name}`);
      created[name] = await createPrincipal(owner, { name, roles: [key] });
    }
    expect(await names(owner, `roles=${space}:a&roles=${space}:c`)).toEqual(['a', 'c']);
    expect(await names(owner, `role=${space}:b`)).toEqual(['b']);
    await owner.post(`${created.a.path}/suspend`);
    expect(await names(owner, `rolePrefix=${space}:`)).toEqual(['b', 'c']);
    expect(
      await names(owner, `rolePrefix=${space}:&includeSuspended=true&orderBy=name desc&limit=2`),
    ).toEqual(['c', 'b']);
    expect(
      await names(owner, `rolePrefix=${space}:&includeSuspended=true&search=${created.a.email}`),
    ).toEqual(['a']);
  },

  'a grant on one principal lists only that one': async (ordna) => {
    const { id, name } = await createPrincipal(ordna.owner, { name: unique() });
    const user = await ordna.userWith([`iam/principals/${id.toUpperCase()}:read`]);
    expect(await page(user, PRINCIPALS, '')).toMatchObject({ totalCount: 1, principals: [{ name }] });
    expect((await user.get(`${PRINCIPALS}/${id}`)).status).toBe(200);
    expect((await user.get(`${PRINCIPALS}?after=${user.id}`)).status).toBe(400);
  },

  'clients are searched by name, filtered by type, and sorted by name, type or age': async ({ owner }) => {
    const mark = unique();
    const service = await createClient(owner, { properties: { name: `b${mark}`, type: 'service_account' } });
    await createClient(owner, { name: `c${mark}`, redirectUris: ['https://example.com/back'] });
    await createClient(owner, { name: `a${mark}`, clientType: 'webhook' });
    const initials = async (query) =>
      (await page(owner, CLIENTS, `search=${mark.toUpperCase()}&${query}`)).clients
        .map(({ name }) => name[0])
        .join('');
    const queries = ['', 'sortBy=type', 'sortBy=created&sortDirection=desc', 'type=service_account'];
    expect(await Promise.all(queries.map(initials))).toEqual(['abc', 'cba', 'acb', 'b']);
    await owner.post(`${service.path}/suspend`);
    expect([await initials(''), await initials('includeSuspended=true')]).toEqual(['ac', 'abc']);
  },

  'roles are searched and sorted by key or description, and system roles can be left out': async ({
    owner,
  }) => {
    const mark = unique();
    await createRole(owner, [], `${mark}:a`, 'Zebra');
    await createRole(owner, [], `zz:${unique()}`, `About ${mark.toUpperCase()}`);
    const descriptions = async (query) =>
      (await page(owner, ROLES, `search=${mark}&${query}`)).roles.map((role) => role.description[0]);
    expect([await descriptions('sortBy=name'), await descriptions('sortBy=description')]).toEqual([
      ['Z', 'A'],
      ['A', 'Z'],
    ]);
    const { nextCursor } = await page(owner, ROLES, `search=${mark}&limit=1`);
    expect(await descriptions(`after=${nextCursor}`)).toEqual(['A']);
    expect((await page(owner, ROLES, 'search=system:')).totalCount).toBe(2);
    expect((await page(owner, ROLES, 'search=system:&includeSystem=false')).totalCount).toBe(0);
  },
};
