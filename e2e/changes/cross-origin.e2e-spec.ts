import { bodyOf, createOrder, startOrdna } from '#testing';
import { createClient } from '../iam/iam-api.js';

const LISTED = 'https://dashboard.example';

let ordna;

beforeAll(
  async () =>
    (ordna = await startOrdna({ env: { ORDNA_CORS_ORIGINS: `${LISTED}/, capacitor://localhost` } })),
);
afterAll(() => ordna?.stop());

const allowedFor = async (origin) =>
  (await ordna.owner.get('/resources/me', undefined, { origin })).headers.get('access-control-allow-origin');

test('a listed origin passes its preflight without a token, and can read our headers and errors', async () => {
  const asked = {
    origin: LISTED,
    'access-control-request-method': 'PUT',
    'access-control-request-headers': 'authorization,if-match',
  };
  const preflight = await ordna.client().request('OPTIONS', '/resources/registry/a', undefined, asked);
  expect([preflight.status, Object.fromEntries(preflight.headers)]).toMatchObject([
    204,
    {
      'access-control-allow-origin': LISTED,
      'access-control-allow-methods': expect.stringContaining('PUT'),
      'access-control-allow-headers': 'authorization,if-match',
    },
  ]);
  const answers = [
    await ordna.owner.post('/resources/actors/order/new', [createOrder()], { origin: LISTED }),
    await ordna.owner.post(
      '/resources/graph?format=csv',
      [{ edge: 'orders', node: { fields: ['orderId'] } }],
      { origin: LISTED },
    ),
    await ordna.client('wrong').get('/resources/me', undefined, { origin: LISTED }),
    await ordna.owner.get('/nowhere', undefined, { origin: LISTED }),
  ];
  const STANDARD =
    /^(access-control-.*|cache-control|connection|content-.*|date|keep-alive|vary|x-content-type-options)$/;
  for (const { headers } of answers) {
    expect([
      headers.get('access-control-allow-origin'),
      headers.get('access-control-allow-credentials'),
    ]).toEqual([LISTED, null]);
    const exposed = headers.get('access-control-expose-headers').split(', ');
    expect([...headers.keys()].filter((name) => !STANDARD.test(name) && !exposed.includes(name))).toEqual([]);
  }
  expect(await allowedFor('capacitor://localhost')).toBe('capacitor://localhost');
});

test("a client's origin is let in for as long as the client is active, and no other is", async () => {
  const origin = 'http://127.0.0.1:5173';
  expect(await allowedFor(origin)).toBeNull();
  const { path } = await createClient(ordna.owner, {
    name: 'App',
    redirectUris: [`${origin}/back`, 'myapp://back'],
  });
  const others = ['null', 'http://127.0.0.1:5174', `${LISTED}.evil.example`, 'http://dashboard.example'];
  expect(await Promise.all([origin, ...others].map(allowedFor))).toEqual([origin, null, null, null, null]);
  bodyOf(await ordna.owner.post(`${path}/suspend`));
  expect(await allowedFor(origin)).toBeNull();
});
