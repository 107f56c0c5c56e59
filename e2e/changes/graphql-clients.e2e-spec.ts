import { addTag, apply, bodyOf, createOrder, deliveryWith, startOrdna, waitFor } from '#testing';
import {
  ApolloClient,
  ApolloLink,
  CombinedGraphQLErrors,
  gql,
  HttpLink,
  InMemoryCache,
} from '@apollo/client';
import { GraphQLWsLink } from '@apollo/client/link/subscriptions';
import { relayStylePagination } from '@apollo/client/utilities';
import * as fc from 'fast-check';
import { auditServer } from 'graphql-http';
import { createClient } from 'graphql-ws';
import { once } from 'node:events';
import { request } from 'node:http';
import { WebSocket } from 'ws';
import { grant } from '../graph/support/grant-oracle.js';
import { apiToken } from '../iam/iam-api.js';
import { eventually } from './support/copies.js';

const NUMBERS = Array.from({ length: 7 }, (_, at) => `N${at}`);

let ordna, owner, user, socketUrl;
const cleanUps = [];

beforeAll(async () => {
  ordna = await startOrdna({ env: { ORDNA_LIMIT_SUBSCRIPTIONS_PER_IDENTITY: '3' } });
  ({ owner } = ordna);
  socketUrl = `${ordna.url.replace('http', 'ws')}/graphql`;
  const lines = NUMBERS.map((productNumber) => ({ productNumber, description: 'Brass lantern' }));
  for (const number of NUMBERS)
    await owner.actor('order', 'new', [createOrder(number, ...deliveryWith(...lines))]);
  user = await ordna.userWith(['graph/order:query', 'graph/order:field:orderNumber']);
});
afterEach(() => Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp())));
afterAll(() => ordna?.stop());

function socketClient(connectionParams, options = {}) {
  const client = createClient({
    url: socketUrl,
    webSocketImpl: WebSocket,
    connectionParams,
    retryAttempts: 0,
    ...options,
  });
  cleanUps.push(() => Promise.resolve(client.dispose()).catch(() => undefined));
  return client;
}

function apolloFor({ token }) {
  const headers = { authorization: `Bearer ${token}` };
  const link = ApolloLink.split(
    ({ operationType }) => operationType === 'subscription',
    new GraphQLWsLink(socketClient(headers)),
    new HttpLink({ uri: `${ordna.url}/graphql`, headers }),
  );
  const typePolicies = { Query: { fields: { orders: relayStylePagination(['orderBy', 'filter']) } } };
  return new ApolloClient({ link, cache: new InMemoryCache({ typePolicies }) });
}

describe('Apollo Client', () => {
  const PAGE = gql`
    query ($after: String) {
      orders(first: 3, after: $after, orderBy: "orderNumber") {
        edges {
          node {
            id
            orderNumber
            tags
          }
        }
        pageInfo {
          hasNextPage
          endCursor
        }
      }
    }
  `;

  test('pages with relayStylePagination, and a subscription updates the cached pages', async () => {
    const apollo = apolloFor(owner);
    const watched = apollo.watchQuery({ query: PAGE });
    const shown = () => watched.getCurrentResult().data?.orders;
    const listening = [watched.subscribe(() => undefined)];
    cleanUps.push(() => listening.forEach((each) => each.unsubscribe()));
    await waitFor(shown);
    while (shown().pageInfo.hasNextPage) {
      const count = shown().edges.length;
      await watched.fetchMore({ variables: { after: shown().pageInfo.endCursor } });
      await waitFor(() => shown().edges.length > count);
    }
    expect(shown().edges.map(({ node }) => node.orderNumber)).toEqual(NUMBERS);

    const query = gql`
      subscription {
        orders(filter: "orderNumber == 'N5'") {
          nodes {
            id
            tags
          }
        }
      }
    `;
    const answers = [];
    listening.push(
      apollo.subscribe({ query }).subscribe(({ data }) => answers.push(data.orders.nodes[0].tags)),
    );
    await waitFor(() => answers.length === 1);
    await owner.actor('order', 'N5', [apply(addTag('gift'))]);
    await eventually(() => expect([answers, shown().edges[5].node.tags]).toEqual([[[], ['gift']], ['gift']]));
  });

  test.each([
    ['a misspelt field', () => owner, '{ orders { nodes { orderNumbr } } }', /Did you mean "orderNumber"/],
    [
      'a faulty filter',
      () => owner,
      '{ orders(filter: "orderTotal >") { totalCount } }',
      /orders\.filter, column 13/,
    ],
    [
      'a forbidden field',
      () => user,
      '{ orders { nodes { id orderTotal } } }',
      /graph\/order:field:orderTotal/,
    ],
    [
      'an unknown token',
      () => ({ token: 'wrong' }),
      '{ orders { totalCount } }',
      /unknown, expired or revoked/,
    ],
  ])('shows our message for %s', async (_, caller, text, message) => {
    const error = await apolloFor(caller())
      .query({ query: gql(text) })
      .catch((thrown) => thrown);
    expect([CombinedGraphQLErrors.is(error), error.message]).toEqual([true, expect.stringMatching(message)]);
  });
});

test("graphql-http's audit finds nothing", async () => {
  const fetchFn = (url, init = {}) =>
    fetch(url, { ...init, headers: { ...init.headers, authorization: `Bearer ${owner.token}` } });
  const results = await auditServer({ url: `${ordna.url}/graphql`, fetchFn });
  expect(results.length).toBeGreaterThan(50);
  expect(
    results.filter(({ status }) => status !== 'ok').map(({ name, reason }) => `${name}: ${reason}`),
  ).toEqual([]);
});

test('a faulty document is still a 400 for clients that accept any type', async () => {
  const statusFor = async (accept) =>
    (await owner.post('/graphql', { query: '{ nothing }' }, { accept })).status;
  expect(
    await Promise.all(['*/*', 'application/json, text/plain, */*', 'application/json'].map(statusFor)),
  ).toEqual([400, 400, 200]);
});

test("Relay's arguments give the pages that its specification does", async () => {
  const PAGE =
    'edges { cursor node { NAME } } pageInfo { hasPreviousPage hasNextPage startCursor endCursor }';
  const forms = [
    ['orders(orderBy: "orderNumber", ARGS) { PAGE }', 'orderNumber', (data) => data.orders],
    [
      'orders(phrase: "lantern", phraseFields: "*", orderBy: "orderNumber", ARGS) { PAGE }',
      'orderNumber',
      (data) => data.orders,
    ],
    [
      'deliveries(first: 1) { edges { node { orderLines(ARGS) { PAGE } } } }',
      'productNumber',
      (data) => data.deliveries.edges[0].node.orderLines,
    ],
  ];
  const at = fc.option(fc.nat(NUMBERS.length - 1), { nil: undefined, freq: 2 });
  for (const [form, name, pick] of forms) {
    const read = async (args) => {
      const text = Object.entries(args).flatMap(([key, value]) =>
        value === undefined ? [] : `${key}: ${JSON.stringify(value)}`,
      );
      const query = `{ ${form.replace('ARGS', text.join()).replace('PAGE', PAGE.replace('NAME', name))} }`;
      return pick(bodyOf(await owner.post('/graphql', { query })).data);
    };
    const { edges: all } = await read({ first: 100 });
    expect(all.map(({ node }) => node[name])).toEqual(NUMBERS);
    const property = fc.asyncProperty(
      fc.constantFrom('first', 'last'),
      fc.nat(8),
      at,
      at,
      async (end, size, after, before) => {
        const range = all.slice(after === undefined ? 0 : after + 1, before);
        const edges = end === 'first' ? range.slice(0, size) : range.slice(Math.max(range.length - size, 0));
        expect(await read({ [end]: size, after: all[after]?.cursor, before: all[before]?.cursor })).toEqual({
          edges,
          pageInfo: {
            hasPreviousPage: end === 'last' ? range.length > size : after !== undefined,
            hasNextPage: end === 'first' ? range.length > size : before !== undefined,
            startCursor: edges[0]?.cursor ?? null,
            endCursor: edges.at(-1)?.cursor ?? null,
          },
        });
      },
    );
    await fc.assert(property, { seed: 3, numRuns: 50 });
  }
  expect(
    (await owner.post('/graphql', { query: '{ orders(first: 1, last: 1) { totalCount } }' })).status,
  ).toBe(400);
});

test('`id` is the primary key for whoever may query the node, unless a defined field has that name', async () => {
  const idsFor = async (client) =>
    bodyOf(await client.post('/graphql', { query: '{ orders { nodes { id } } }' })).data.orders.nodes.map(
      ({ id }) => id,
    );
  const { orders } = await owner.graph([{ edge: 'orders', node: { fields: ['orderId'] } }]);
  expect(await idsFor(user)).toEqual(orders.nodes.map(({ orderId }) => orderId));
  const path = '/resources/registry/graph/order/fields/id';
  bodyOf(await owner.put(path, { type: 'text', source: "dynamic->'id'" }));
  expect(await idsFor(owner)).toEqual(NUMBERS.map(() => null));
  bodyOf(await owner.delete(path));
});

describe('graphql-ws', () => {
  const COUNT = { query: 'subscription { orders { totalCount } }' };
  const counted = { data: { orders: { totalCount: NUMBERS.length } } };
  const firstOf = (client, payload = COUNT) =>
    client
      .iterate(payload)
      .next()
      .then(
        ({ value }) => value,
        (error) => error.code ?? error,
      );

  test('takes the token in the usual places, and closes without one', async () => {
    const authorization = `Bearer ${owner.token}`;
    const parameters = [
      { headers: { Authorization: authorization } },
      { token: owner.token },
      { authorization: 'Bearer wrong' },
      undefined,
    ];
    const outcomes = await Promise.all(parameters.map((each) => firstOf(socketClient(each))));
    expect(outcomes).toEqual([counted, counted, 4403, 4403]);
  });

  test('completes a query, and refuses a faulty operation or one past the limit without closing', async () => {
    const client = socketClient({ token: user.token }, { lazy: false });
    expect(await Array.fromAsync(client.iterate({ query: '{ orders { totalCount } }' }))).toEqual([counted]);
    const refusal = (code) => [expect.objectContaining({ extensions: expect.objectContaining({ code }) })];
    expect(await firstOf(client, { query: 'subscription { ordrs { totalCount } }' })).toEqual(
      refusal('INVALID_QUERY'),
    );
    const open = [client.iterate(COUNT), client.iterate(COUNT), client.iterate(COUNT)];
    for (const each of open) expect((await each.next()).value).toEqual(counted);
    expect(await firstOf(client)).toEqual(refusal('LIMIT_EXCEEDED'));
    await open[0].return();
    expect(await firstOf(client)).toEqual(counted);
  });

  test('closes when the session or its rights end', async () => {
    const other = await ordna.userWith(['graph']);
    const token = await apiToken(ordna, other);
    const subscriptions = [token, other].map((each) => socketClient({ token: each.token }).iterate(COUNT));
    for (const each of subscriptions) await each.next();
    const endings = subscriptions.map((each) => each.next().catch(({ code }) => code));
    bodyOf(await token.post('/auth/logout'));
    await grant(ordna, other, []);
    expect(await Promise.all(endings)).toEqual([4403, 4403]);
  });

  test.each([
    [['{'], 4400],
    [[{ type: 'subscribe', id: '1', payload: COUNT }], 4401],
    [[{ type: 'next', id: '1', payload: {} }], 4400],
    [[{ type: 'connection_init', payload: null }], 4403],
    [['x'.repeat(70_000)], 1009],
  ])('closes on messages that break the protocol: %#', async (messages, code) => {
    const socket = new WebSocket(socketUrl, 'graphql-transport-ws');
    await once(socket, 'open');
    for (const message of messages)
      socket.send(typeof message === 'string' ? message : JSON.stringify(message));
    expect((await once(socket, 'close'))[0]).toBe(code);
  });

  test('a subscription over plain HTTP is told where to go, and other upgrades are ignored', async () => {
    expect((await owner.post('/graphql', COUNT)).body.error.message).toContain('graphql-ws');
    const headers = { authorization: `Bearer ${owner.token}`, connection: 'upgrade', upgrade: 'h2c' };
    const [response] = await once(request(`${ordna.url}/resources/me`, { headers }).end(), 'response');
    expect(response.resume().statusCode).toBe(200);
  });
});
