import { bodyOf, waitFor } from '#testing';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { cliOf } from '../../cli/cli-process.js';
import { MARKUP, PHONE, useConsole } from './console-system.js';

const system = useConsole({ ORDNA_WEBHOOK_ALLOW: '127.0.0.1' });
const OPERATOR = ['graph', 'actors/order', 'signals', 'webhooks'];

const fileOf = (name, content) => ({
  name,
  mimeType: 'application/octet-stream',
  buffer: Buffer.from(content),
});
const give = (tab, file) => tab.page.locator('input[type=file]').setInputFiles(file);
const rowsOf = (prefix, count) =>
  `orderNumber,productNumber,quantity,unitPrice,currencyCode\n${Array.from({ length: count }, (_, at) => `${prefix}-${at},P,1,2,EUR\n`).join('')}`;

async function ordersLike(prefix, ...fields) {
  const query = {
    edge: 'orders',
    filter: `orderNumber startsWith '${prefix}'`,
    orderBy: 'orderNumber',
    count: true,
    node: { fields },
  };
  return bodyOf(await system.ordna.owner.post('/resources/graph', [query])).orders;
}

afterEach(async () => {
  const { owner } = system.ordna;
  for (const { key } of bodyOf(await owner.get('/resources/signals?prefix=imports')).signals)
    await owner.delete(`/resources/signals/${encodeURI(key)}`);
});

test('a dropped file is checked, has its mapping corrected, is imported, and leaves its bad row as trouble', async () => {
  const text =
    'Zettel;Artikel;Anzahl;Einzelpreis;Land;Wer\nI-1;Tasse;2;4,50;Österreich;Jörg\nI-2;Tasse;viele;4,50;;\nI-3;Kanne;1;20,00;Sverige;Åsa\n';
  const name = `${MARKUP}.csv`;
  const tab = await system.openAs(await system.ordna.userWith(OPERATOR), '/import');
  const { page } = tab;
  await tab.hasFocusOn(tab.button('Choose a file'));
  await tab.isSound();
  const dataTransfer = await page.evaluateHandle(
    ([bytes, name]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    [[...Buffer.from(text, 'latin1')], name],
  );
  await page.dispatchEvent('.drop', 'drop', { dataTransfer });

  await tab.sees(/No column was recognised as orderNumber.*Choose a column for orderNumber/);
  await tab.isSound();
  await tab.reach(tab.field('Zettel'), null);
  await page.keyboard.type('orderNumber');
  const targets = {
    Artikel: 'description',
    Anzahl: 'quantity',
    Einzelpreis: 'unitPrice',
    Land: 'invoiceAddress.countryCode',
    Wer: 'invoiceAddress.name',
  };
  for (const [header, target] of Object.entries(targets)) await tab.field(header).selectOption(target);
  await tab.field('Currency').fill('eur');
  await page.keyboard.press('Enter');
  await tab.sees('€29.00');
  await tab.sees(/Anzahl.*"viele"/, page.getByRole('region', { name: '1 bad row' }));
  await tab.isSound();
  expect((await ordersLike('I-')).totalCount).toBe(0);

  await tab.reach(tab.button('Import 2 orders'));
  await tab.sees('Imported 2 orders.');
  expect((await ordersLike('I-', 'orderTotal', 'invoiceAddress')).nodes).toMatchObject([
    { orderTotal: 9, invoiceAddress: { name: 'Jörg', countryCode: 'AT' } },
    { orderTotal: 20, invoiceAddress: { name: 'Åsa', countryCode: 'SE' } },
  ]);
  await tab.go('See the orders');
  await tab.field('Search').fill('jorg');
  await tab.shows('.found-number', ['I-1']);

  await tab.reach(page.getByRole('link', { name: `Imported 2 orders from ${name}, which has 1 bad row` }));
  await tab.reach(page.getByRole('button', { name: /^Dismiss imports\// }));
  await tab.isSound();
  await tab.saves('Dismiss');
  await tab.sees('No signal that you may read reports trouble.');
});

test('a gzipped file and JSON are read too, and a newer file updates its orders with a token that has expired', async () => {
  const tab = await system.openAsOwner('/import', PHONE);
  const { page } = tab;
  await give(tab, fileOf('cut.csv.gz', gzipSync(rowsOf('U', 500)).subarray(0, 300)));
  await tab.sees(/The gzip file is damaged or cut short/);
  await tab.button('Choose another file').click();
  await give(tab, fileOf('orders.csv.gz', gzipSync(rowsOf('U', 2))));
  await tab.button('Import 2 orders').click();
  await tab.sees('Imported 2 orders.');

  await tab.button('Choose another file').click();
  const newer = [0, 1].map((at) => ({
    orderNumber: `U-${at}`,
    productNumber: 'P',
    quantity: 1 + at,
    unitPrice: 2,
    currencyCode: 'EUR',
  }));
  await give(tab, fileOf('orders.json', JSON.stringify(newer)));
  await tab.sees(/^Would import 2 orders, but for any that the store has already/);
  await page.getByLabel('Update stored orders').check();
  await tab.button('Import 1 order').waitFor();
  await tab.isSound();
  await page.evaluate(() =>
    localStorage.setItem(
      'ordna.session',
      JSON.stringify({ ...JSON.parse(localStorage['ordna.session']), accessToken: 'expired' }),
    ),
  );
  await tab.button('Import 1 order').click();
  await tab.sees('Imported 1 order.');
  expect((await ordersLike('U-', 'orderTotal')).nodes).toEqual([{ orderTotal: 2 }, { orderTotal: 4 }]);
});

test('an import goes on behind other pages, can be stopped, and adds no duplicates when it goes on', async () => {
  const tab = await system.openAsOwner('/import');
  await give(tab, fileOf('large.csv', rowsOf('S', 5000)));
  await system.ordna.database.transaction(async (sql) => {
    await sql.query('lock table order_lines in exclusive mode');
    await tab.button('Import 5,000 orders').click();
    await tab.go('Operations');
    await tab.sees('Importing large.csv: 0 of 5,000 rows');
    await tab.go('Import');
    await tab.button('Stop').click();
  });
  await tab.sees(/^Stopped after [\d,]+ orders/);
  const { totalCount } = await ordersLike('S-');
  expect(totalCount).toBeLessThan(5000);
  await tab.sees(`Stopped after ${totalCount.toLocaleString('en')} orders. Going on adds no duplicates.`);
  await tab.button('Go on').click();
  await tab.sees(`Imported ${(5000 - totalCount).toLocaleString('en')} orders.`);
  expect((await ordersLike('S-')).totalCount).toBe(5000);
});

test('an import from the command line shows as it runs, and the backlog counts its orders', async () => {
  const { ordna } = system;
  const path = join(ordna.dataDir, 'nightly.csv');
  writeFileSync(path, rowsOf('N', 1502));
  const tab = await system.openAsOwner('/operations');
  const index = tab.page.getByRole('group', { name: 'order index' });
  await tab.sees(/^Up to date/, index);
  // Changes that are never crossed off go on counting as waiting.
  await ordna.database.query(`
    create function keep_row() returns trigger language plpgsql as $$ begin return null; end $$;
    create trigger keep_row before delete on pending_changes for each row execute function keep_row()`);
  try {
    await cliOf(ordna).succeed(['import', 'orders', path]);
    await tab.sees('1,502', index.locator('.plot.backlog'));
  } finally {
    await ordna.database.query('drop function keep_row cascade');
  }
  await tab.sees('Imported 1,502 orders from nightly.csv', tab.page.getByRole('region', { name: 'Imports' }));
  await tab.sees(/^Up to date/, index);
  await tab.sees('0', index.locator('.plot.backlog'));
});

test('a failing webhook is on the first screen of every page, with its backlog and error', async () => {
  let status = 500;
  const receiver = createServer((_request, response) => response.writeHead(status).end());
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  const { owner } = system.ordna;
  try {
    bodyOf(
      await owner.put('/resources/webhooks/erp', {
        url: `http://127.0.0.1:${receiver.address().port}/hook`,
        query: { edge: 'orders' },
      }),
    );
    await system.place({ number: 'H-1', name: 'Hooked' });
    await waitFor(
      async () => (await owner.get('/resources/signals/webhooks/erp')).body.properties?.state === 'failing',
    );
    const tab = await system.openAsOwner('/', PHONE);
    const { page } = tab;
    for (const path of ['/', '/overview', '/import', '/query', '/access', '/account', '/operations']) {
      await page.goto(path);
      const { y, height } = await page.locator('.trouble-banner a, .card.trouble h2').boundingBox();
      expect(y + height).toBeLessThan(250);
      await tab.isSound();
    }
    const webhooks = page.getByRole('region', { name: 'Webhooks' });
    for (const text of ['Failing', /500/, '1']) await tab.sees(text, webhooks);
    await tab.reach(tab.button('Test erp'));
    await tab.sees(/^The test of erp failed.*500/);

    status = 200;
    // The pause before the next attempt may have grown to a minute.
    await waitFor(async () => bodyOf(await owner.get('/resources/webhooks/erp')).lastError === null, 90_000);
    await tab.sees('Current', webhooks);
    await tab.sees('No signal that you may read reports trouble.');
  } finally {
    await owner.delete('/resources/webhooks/erp');
    receiver.close();
  }
}, 240_000);

test('past jobs are listed as they end, with the error of one that failed', async () => {
  const { database } = system.ordna;
  await database.query(
    `insert into search_jobs (node, kind, generation, configuration, state, error, started_at, finished_at)
     values ('sku', 'rebuild', 'gone', '', 'failed', $1, now() - interval '1 day', now() - interval '23 hours')`,
    [MARKUP],
  );
  const tab = await system.openAsOwner('/operations');
  const jobs = tab.page.getByRole('region', { name: 'Past jobs' });
  await tab.sees(
    MARKUP,
    jobs.getByRole('row').filter({ hasText: /Rebuild of the sku index\s*Failed.*60 min/ }),
  );
  await tab.reach(tab.button('Update', tab.page.getByRole('group', { name: 'payment index' })));
  await tab.sees('Succeeded', jobs.getByRole('row').filter({ hasText: 'Update of the payment index' }));
  await tab.isSound();
});

test('the page never says that all is well while it cannot know', async () => {
  const tab = await system.openAsOwner('/operations');
  const allWell = 'No signal that you may read reports trouble.';
  await tab.sees(allWell);
  await tab.page.route('**/resources/signals*', (route) => route.abort());
  await tab.page.reload();
  await tab.sees(/^The live connection is lost/);
  expect(await tab.page.getByText(allWell).count()).toBe(0);
  await tab.go('Overview');
  await tab.sees(/^The state of Ordna is not known/);
});
