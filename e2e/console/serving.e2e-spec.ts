import { startOrdna } from '#testing';

let ordna;
beforeAll(async () => {
  ordna = await startOrdna({ replicas: { 'search-indexer': 0, sendings: 0, signals: 0, actors: 0 } });
});
afterAll(() => ordna?.stop());

const get = (path, accept = 'text/html') => fetch(ordna.url + path, { headers: { accept } });

test.each(['/', '/?q=ann&open=O1', '/query', '/graphql', '/operations', '/access/roles', '/account'])(
  'serves the page at %s without a token, under a strict policy',
  async (path) => {
    const response = await get(path);
    expect(response.status).toBe(200);
    expect(response.headers.get('content-type')).toMatch(/^text\/html/);
    expect(response.headers.get('cache-control')).toBe('no-cache');
    const policy = response.headers.get('content-security-policy');
    expect(policy).toMatch(/default-src 'none'; script-src 'self'/);
    expect(policy.replace("img-src 'self' data:;", '')).not.toMatch(/unsafe|http|data:|\*/);
    expect(await response.text()).toContain('<div id="root">');
  },
);

test('serves every file that the page names from its own host, to be kept for good', async () => {
  const page = await (await get('/')).text();
  const paths = [...page.matchAll(/(?:src|href)="([^"]+)"/g)].map(([, path]) => path);
  expect(paths.map((path) => path.split('.').pop()).sort()).toEqual(['css', 'js', 'svg']);
  for (const path of paths) {
    expect(path).toMatch(/^\/console\/assets\//);
    const response = await get(path, '*/*');
    expect(response.status).toBe(200);
    expect(response.headers.get('cache-control')).toContain('immutable');
    expect(response.headers.get('content-encoding')).toBe(path.endsWith('.svg') ? null : 'gzip');
    expect((await response.text()).length).toBeGreaterThan(100);
  }
});

test.each([
  '/resources/nothing',
  '/nothing',
  '/console/assets/nothing.js',
  '/console/assets/',
  '/console/assets/..%2Findex.html',
  '/console/assets/a%00.js',
])("keeps the API's 404 at %s", async (path) => {
  const response = await get(path);
  expect([response.status, (await response.json()).error.code]).toEqual([404, 'NOT_FOUND']);
});

test('takes a GET from a GraphQL client as a query, and gives anyone else the explorer', async () => {
  for (const response of [
    await get('/graphql', 'application/json'),
    await get('/graphql?query={a}', '*/*'),
  ]) {
    expect([response.status, (await response.json()).error.code]).toEqual([401, 'UNAUTHORIZED']);
  }
  expect((await get('/graphql', '*/*')).headers.get('content-type')).toMatch(/^text\/html/);
});
