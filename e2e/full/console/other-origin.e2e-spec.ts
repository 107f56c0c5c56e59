import { bodyOf, createOrder, launchChromium, startOrdna } from '#testing';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { createClient } from '../../iam/iam-api.js';
import { outputOf, ROOT } from '../../operations/command.js';

let ordna, browser, server, origin, clientId;

async function bundle() {
  const vite = [
    'node_modules/vite/bin/vite.js',
    'build',
    'e2e/full/console/dashboard',
    '--outDir',
    ordna.dataDir,
  ];
  await outputOf(process.execPath, [...vite, '--assetsDir', '.'], { cwd: ROOT });
  return readFileSync(
    join(
      ordna.dataDir,
      readdirSync(ordna.dataDir).find((name) => name.endsWith('.js')),
    ),
  );
}

beforeAll(async () => {
  [ordna, browser] = await Promise.all([startOrdna(), launchChromium()]);
  const script = await bundle();
  server = createServer(({ url }, response) => {
    const page = `<!doctype html><body data-ordna="${ordna.url}" data-client="${clientId}"><script type="module" src="/app.js"></script>`;
    const [type, body] = url === '/app.js' ? ['text/javascript', script] : ['text/html', page];
    response.writeHead(200, { 'content-type': type }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  origin = `http://127.0.0.1:${server.address().port}`;
});
afterAll(() => Promise.all([browser?.close(), ordna?.stop(), server?.close()]));

test('a page on another port is shut out until it is registered, and then signs in and follows signals', async () => {
  const page = await browser.newPage();
  page.setDefaultTimeout(20_000);
  await page.goto(`${origin}/app.js`);
  const call = `fetch('${ordna.url}/resources/me', { headers: { authorization: 'Bearer ${ordna.owner.token}' } })`;
  expect(await page.evaluate(`${call}.then(() => 'read', () => 'blocked')`)).toBe('blocked');

  ({ id: clientId } = await createClient(ordna.owner, { name: 'Dashboard', redirectUris: [`${origin}/`] }));
  const user = await ordna.userWith(['graph', 'actors', 'signals/erp:read']);
  const problems = [];
  page.on('pageerror', (error) => problems.push(String(error)));
  await page.goto(origin);
  await page.locator('[name=email]').fill(user.email);
  await page.locator('[name=password]').fill(user.password);
  await page.keyboard.press('Enter');
  const sees = (text) => page.getByText(text, { exact: true }).waitFor();
  await Promise.all([sees('connected'), sees('1 orders')]);
  expect(await page.locator('.position').innerText()).toMatch(/^\d+$/);

  bodyOf(await ordna.owner.put('/resources/signals/erp/sync', { message: 'The sync is late' }));
  await ordna.owner.actor('order', 'new', [createOrder()]);
  await Promise.all([sees('The sync is late'), sees('2 orders')]);
  expect(problems).toEqual([]);
});
