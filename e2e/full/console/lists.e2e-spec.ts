import { bodyOf, waitFor } from '#testing';
import { parse } from 'csv-parse/sync';
import { readFile } from 'node:fs/promises';
import { MARKUP, PHONE, useConsole } from './console-system.js';

const system = useConsole();
const NUMBERS = '.found-number';
const { agentIn, change } = system;

async function exported(tab) {
  const [download] = await Promise.all([tab.page.waitForEvent('download'), tab.saves('Export')]);
  return parse(await readFile(await download.path()), { columns: true, bom: true });
}

test.each([
  ['streams in the tab that was last used', true],
  ['polls in any other', false],
])('the list and the open order follow other people: it %s', async (_, isLastUsed) => {
  const channel = `LIVE-${isLastUsed}`;
  const [first, second] = [`${channel}-1`, `${channel}-2`];
  await system.place({ number: first, name: 'Liv', channel });
  const tab = await system.openAs(await agentIn(channel));
  const { page } = tab;

  const streams = new Set();
  page.on('request', (request) => request.headers().accept === 'text/event-stream' && streams.add(request));
  page.on('requestfailed', (request) => streams.delete(request));
  await page.goto(`/?open=${first}`);
  await tab.shows('.found-state, .detail-head .badge', ['Pending', 'Pending']);
  await tab.reach(page.getByRole('link', { name: new RegExp(first) }), null);
  await waitFor(() => streams.size === 2);
  // Were they all to stream, the browser would have no connection left.
  for (let others = isLastUsed ? 0 : 4; others > 0; others--) {
    const other = await page.context().newPage();
    await other.goto(`/?open=${first}`);
    await tab.sees('Uppsala', other);
  }

  await change(
    first,
    { type: 'setOrderState', orderState: 'cancelled' },
    { type: 'addNote', text: 'Changed her mind' },
  );
  await system.place({ number: second, name: 'Liv', channel });
  await tab.shows('.found-state, .detail-head .badge', ['Pending', 'Cancelled', 'Cancelled']);
  await tab.shows('.notes li p:first-child', ['Changed her mind']);
  await tab.hasFocusOn(page.locator(`.row[data-key="${first}"]`));
  expect(streams.size).toBe(isLastUsed ? 2 : 0);

  await change(first, { type: 'setChannelKey', value: 'ELSEWHERE' });
  await tab.sees(`There is no order ${first}`);
  await tab.shows(NUMBERS, [second]);
});

test('filters count, combine, are saved as a view, and export all of their pages', async () => {
  const daysAgo = (days) => new Date(Date.now() - days * 86_400_000).toISOString();
  const more = [{ type: 'setOrderState', orderState: 'confirmed' }];
  await system.place(
    ...Array.from({ length: 30 }, (_, at) => ({
      number: `F-${100 + at}`,
      name: '=Filter Fan',
      channel: 'FILTER',
      lines: 2,
      more,
    })),
    { number: 'F-OLD', name: 'Filter Fan', channel: 'FILTER', createdAt: daysAgo(40), more },
    { number: 'F-NEW', name: 'Filter Fan', channel: 'FILTER' },
  );
  // At noon there, the day does not end during the test.
  const offset = new Date().getUTCHours() - 12;
  const tab = await system.openAs(await agentIn('FILTER'), '/?q=fan', {
    timezoneId: `Etc/GMT${offset < 0 ? '' : '+'}${offset}`,
  });
  const { page } = tab;
  await tab.sees('32 orders');

  await tab.reach(tab.button('State'));
  await tab.reach(page.getByRole('checkbox', { name: 'Confirmed 31' }), 'Space');
  await tab.sees('31 orders');
  await page.getByRole('checkbox', { name: 'Pending 1' }).waitFor();
  await tab.isSound();
  await page.keyboard.press('Escape');
  await tab.hasFocusOn(tab.button('State: Confirmed'));
  await tab.reach(tab.button('Date'));
  await tab.reach(tab.button('Today'));
  await tab.sees('30 orders');
  await tab.hasFocusOn(tab.button('Date: Today'));

  await tab.button('Views').click();
  await tab.button('Save this view').click();
  await tab.submit({ Name: MARKUP });
  await tab.button('Clear').click();
  await tab.button('Date').click();
  await tab.field('To').fill(daysAgo(20).slice(0, 10));
  await tab.shows(NUMBERS, ['F-OLD']);
  await page.goto('/');
  await tab.button('Views').click();
  await tab.go(MARKUP);
  await tab.sees('30 orders');

  await tab.button('Export').click();
  const rows = await exported(tab);
  expect(rows.map(({ orderNumber }) => orderNumber).sort()).toEqual(
    Array.from({ length: 30 }, (_, at) => `F-${100 + at}`),
  );
  expect(rows[0]).toMatchObject({ 'invoiceAddress.name': "'=Filter Fan", orderTotal: '20' });
  await tab.button('Export').click();
  await page.getByLabel('With deliveries and lines').check();
  expect(await exported(tab)).toHaveLength(60);
});

test('one box finds payments, tickets and SKUs, and they lead to the order and its buyer', async () => {
  const { owner } = system.ordna;
  const paymentId = crypto.randomUUID();
  const create = async (type, id, body) => bodyOf(await owner.actor(type, id, [{ type: 'create', body }]));
  await create('payment', paymentId, {
    currencyCode: 'USD',
    paymentNumber: 'PAY-7',
    externalReference: 'pi_3Nqx77',
  });
  await create('sku', 'P-1', { name: 'Walnut footrest' });
  const buyer = { type: 'setCustomerNumber', value: "O'NEIL-1" };
  const [nodeId] = await system.place(
    {
      number: 'L-1',
      name: 'Linked',
      more: [
        buyer,
        { type: 'linkPayment', paymentId },
        { type: 'setInvoiceAddress', email: 'neil@example.com' },
      ],
    },
    { number: 'L-2', name: 'Linked', more: [buyer] },
  );
  bodyOf(
    await owner.put('/resources/registry/actors/ticket/types/repair', {
      graphSetName: 'repairs',
      relations: { order: { node: 'order', cardinality: 'single' } },
    }),
  );
  const commands = [
    { type: 'createRelation', relationKey: 'order', nodeId },
    { type: 'addNote', text: 'It wobbles' },
  ];
  await create('ticket', 'REP-1', { typeKey: 'repair', commands });

  const tab = await system.openAsOwner();
  const { page } = tab;
  const panel = page.getByRole('article');
  for (const [text, count, number] of [
    ['footrest', '1 SKU', 'P-1'],
    ['pi_3nqx', '1 payment', 'PAY-7'],
    ['wobbles', '1 ticket', 'REP-1'],
  ]) {
    await page.goto('/');
    await tab.field('Search').fill(text);
    await tab.sees(count);
    await page.locator('.row').click();
    await tab.shows('article h2', [number]);
    await panel.getByRole('link', { name: 'L-1' }).waitFor();
    await tab.isSound();
  }
  await tab.shows('.tabs a', ['Orders 0', 'Payments 0', 'Tickets 1', 'SKUs 0']);

  await tab.go('L-1');
  for (const name of ['REP-1', 'PAY-7', 'L-2'])
    await panel.getByRole('link', { name, exact: true }).waitFor();
  await tab.go('List all 2 orders of this buyer');
  await tab.shows(NUMBERS, ['L-2', 'L-1']);
});

test.each(['light', 'dark'])('no amount is cut at 390 pixels, in %s', async (colorScheme) => {
  await system.place({
    number: `X-${colorScheme}`,
    name: 'Lindqvist',
    currencyCode: 'EUR',
    price: '1234567.5',
  });
  const tab = await system.openAsOwner('/?q=lindqvist', { ...PHONE, colorScheme });
  for (const path of ['/?q=lindqvist', '/?open=A-100', '/overview']) {
    await tab.page.goto(path);
    await tab.sees(/^\$12,345,678,901,23\d,\d{3}\.\d\d$/);
    await tab.isSound();
  }
});
