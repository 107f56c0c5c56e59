import { OrdnaClient } from '#client';
import { freePort } from '#processes';
import { createOrder, createStore, launchChromium, waitFor } from '#testing';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as oidc from 'openid-client';
import { cliOf } from '../../cli/cli-process.js';
import { createClient } from '../../iam/iam-api.js';
import { launch, ORDNA, ownerIn, stopLaunched } from '../../operations/command.js';
import { Tab } from '../console/browser.js';
import { startHttpProxy } from './http-proxy.js';

const PREFIX = '/shop/ordna';
/** RFC 8414 puts the issuer's path last. */
const METADATA = `/.well-known/oauth-authorization-server${PREFIX}`;
const dataDir = mkdtempSync(join(tmpdir(), 'ordna-path-'));

let store, proxy, browser, running, owner, direct, publicUrl, isStripping;
const strays = [];
const tabs = [];

beforeAll(async () => {
  const port = await freePort();
  direct = `http://127.0.0.1:${port}`;
  proxy = await startHttpProxy(({ url }) => {
    if (url === METADATA) return { url: direct + url };
    if (new RegExp(`^${PREFIX}([/?]|$)`).test(url)) {
      return { url: direct + (isStripping ? url.slice(PREFIX.length) : url) };
    }
    strays.push(url);
    return 404;
  });
  publicUrl = proxy.url + PREFIX;
  [store, browser] = await Promise.all([createStore(), launchChromium()]);
  const env = { ...store.environment, ORDNA_PUBLIC_URL: `${publicUrl}/` };
  running = launch(process.execPath, [ORDNA, 'up', '--port', port, '--data-dir', dataDir], { env });
  await running.prints('Press Ctrl-C');
  owner = Object.assign(ownerIn(dataDir), { url: direct });
  await owner.actor('order', 'new', [createOrder('A-100')]);
  await waitFor(() => owner.graph([{ edge: 'orders', phrase: 'a', phraseFields: '*' }]), 60_000);
});
afterEach(async () => {
  const used = tabs.splice(0);
  await Promise.all(used.map(({ page }) => page.context().close()));
  expect([...strays.splice(0), ...used.flatMap(({ problems }) => problems)]).toEqual([]);
});
afterAll(async () => {
  await Promise.all([browser?.close(), stopLaunched(), store?.close()]);
  proxy?.close();
  rmSync(dataDir, { recursive: true, force: true });
});

async function open(url) {
  const tab = await Tab.open(browser, url);
  tabs.push(tab);
  tab.page.on('response', (response) => response.status() === 404 && tab.problems.push(response.url()));
  return tab;
}

async function useConsoleAt(base) {
  const tab = await open(`${base}?q=a-100`);
  const { page } = tab;
  await tab.signIn(owner);
  await page.locator('.row').click();
  expect(page.url().replace('/?', '?')).toBe(`${base}?q=a-100&open=A-100`);
  await page.reload();
  await tab.shows('article h2', ['A-100']);

  await tab.go('Access');
  await page.waitForURL(`${base}/access/principals`);
  await page.reload();
  await page.locator('.row').first().click();
  await page.waitForURL(`${base}/access/principals?open=*`);
  const links = await page.locator('a[href^="/"]').evaluateAll((all) => all.map(({ href }) => href));
  expect(links.filter((href) => !href.startsWith(`${base}/`))).toEqual([]);

  await page.keyboard.type('go');
  await page.waitForURL(`${base}/operations`);
  await tab.sees('Idle', page.getByRole('group', { name: 'order index' }));
  const message = `Streamed ${crypto.randomUUID()}`;
  await owner.put('/resources/signals/erp/sync', { message });
  await tab.sees(message);

  // These two load further scripts.
  await tab.go('Overview');
  await page.locator('.chart svg').first().waitFor();
  await tab.go('Import');
  const buffer = Buffer.from('order,sku,quantity,price\n1,A,2,3\n');
  await page.locator('input[type=file]').setInputFiles({ name: 'one.csv', mimeType: 'text/csv', buffer });
  await tab.sees('$6.00');

  await page.goto(`${base}/graphql`);
  await tab.button('Run').click();
  await tab.sees(/"totalCount": 1/);
  return tab;
}

async function useDocsAt(base) {
  const { page } = await open(`${base}/docs`);
  await page.locator('.opblock-summary-path[data-path="/health/live"]').click();
  await page.getByRole('button', { name: 'Try it out' }).click();
  const answered = page.waitForResponse('**/health/live');
  await page.getByRole('button', { name: 'Execute' }).click();
  expect((await answered).status()).toBe(200);
}

describe.each([
  ['strips the path', true],
  ['passes the path on', false],
])('behind a proxy that %s', (_, strips) => {
  beforeAll(() => void (isStripping = strips));

  test('the console works, under its content policy', async () => {
    const { page } = await useConsoleAt(publicUrl);
    const policy = (await page.reload()).headers()['content-security-policy'];
    expect(policy).toMatch(/^default-src 'none'; script-src 'self';.*base-uri 'none'/);
    // Another installation on the same host must not be sent this one's token.
    expect(await page.evaluate('Object.keys(localStorage).sort()')).toEqual([
      'ordna.lastUsedTab',
      `ordna.session${PREFIX}`,
    ]);
  });

  test('/docs sends its requests there', () => useDocsAt(publicUrl));

  test('OAuth is discovered there, and signs a user in with cookies for that path alone', async () => {
    const redirect_uri = `${publicUrl}/account`;
    const { id } = await createClient(owner, { name: 'App', redirectUris: [redirect_uri] });
    const discover = (algorithm) =>
      oidc.discovery(new URL(publicUrl), id, undefined, oidc.None(), {
        execute: [oidc.allowInsecureRequests, oidc.enableNonRepudiationChecks],
        algorithm,
      });
    const config = await discover('oidc');
    const pkceCodeVerifier = oidc.randomPKCECodeVerifier();
    const code_challenge = await oidc.calculatePKCECodeChallenge(pkceCodeVerifier);
    const wish = { redirect_uri, scope: 'openid', code_challenge, code_challenge_method: 'S256' };
    const tab = await open(oidc.buildAuthorizationUrl(config, wish).href);
    await tab.field('E-mail').fill(owner.email);
    await tab.field('Password').fill(owner.password);
    await tab.button('Sign in').click();
    await tab.page.waitForURL(`${redirect_uri}?*`);

    const tokens = await oidc.authorizationCodeGrant(config, new URL(tab.page.url()), { pkceCodeVerifier });
    expect(tokens.claims().iss).toBe(publicUrl);
    await oidc.tokenRevocation(
      config,
      (await oidc.refreshTokenGrant(config, tokens.refresh_token)).access_token,
    );
    const cookies = await tab.page.context().cookies();
    expect(cookies.filter(({ path }) => !path.startsWith(`${PREFIX}/`))).toEqual([]);
    expect((await discover('oauth2')).serverMetadata().token_endpoint).toBe(`${publicUrl}/oauth/token`);
  });

  test('the typed client and the command line work', async () => {
    const client = new OrdnaClient({ url: `${publicUrl}/` });
    await client.auth.signIn(owner.email, owner.password);
    expect((await client.auth.me()).email).toBe(owner.email);

    const cli = cliOf({ dataDir, url: publicUrl, credentials: owner });
    const unset = { env: { ORDNA_URL: '', ORDNA_TOKEN: '' } };
    const find = ['find', 'orders', 'a-100'];
    expect(await cli.succeed(find)).toContain('A-100');
    expect(await cli.succeed([...find, '--data-dir', dataDir], unset)).toContain('A-100');
    await cli.succeed(['login', publicUrl, '--email', owner.email, '--password', owner.password], unset);
    expect(await cli.succeed(find, unset)).toContain('A-100');
  });
});

test('the gateway still answers at its own root', async () => {
  expect((await fetch(`${direct}/health/ready`)).status).toBe(200);
  expect((await fetch(`${direct}${PREFIX}x/health/live`)).status).toBe(404);
  await useConsoleAt(direct);
  await useDocsAt(direct);
});

test('`ordna up` names the public address, and the one for the proxy', () => {
  expect(ownerIn(dataDir).url).toBe(publicUrl);
  for (const text of [`ready at ${publicUrl}\n`, `${publicUrl}/docs`, direct])
    expect(running.output).toContain(text);
});
