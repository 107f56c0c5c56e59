import { MARKUP, useConsole } from './console-system.js';

const system = useConsole();
const NUMBERS = '.found-number';

test('a new user signs in, finds an order by part of a name, and watches a rebuild', async () => {
  const tab = await system.open();
  const { page } = tab;
  await tab.submit({ 'E-mail': system.ordna.credentials.email, Password: 'wrong' });
  await page.getByRole('alert').waitFor();
  expect(await tab.accessibilityFaults()).toEqual([]);
  await tab.signIn(system.ordna.credentials);
  await tab.sees('33 orders');

  await page.keyboard.type('asa lindq');
  await tab.shows('.row mark', ['Åsa', 'Lindqvist']);
  await page.locator('.row').click();
  await page.reload();
  const order = page.getByRole('article');
  await tab.shows('article mark', ['Åsa', 'Lindqvist']);
  for (const text of [
    '$12,345,678,901,234,560.89',
    'Brass lantern',
    'Uppsala',
    '$49.50',
    'tissue',
    'SPRING',
    '-$7.00',
    'Tax, in the prices',
    'Created the order.',
  ]) {
    await tab.sees(text, order);
  }
  expect(await tab.accessibilityFaults()).toEqual([]);

  await tab.go('Operations');
  await tab.sees('Running', page.getByRole('listitem').filter({ hasText: 'search-indexer' }));
  const index = page.getByRole('group', { name: 'order index' });
  await tab.sees('Idle', index);
  // A job that cannot read the lines stays in view for as long as the test needs.
  await system.ordna.database.transaction(async (sql) => {
    await sql.query('lock table order_lines');
    await tab.button('Rebuild', index).click();
    await tab.sees('Rebuilding', index);
    await tab.sees('0 of 33', index);
    expect(await index.getByRole('progressbar').getAttribute('max')).toBe('33');
  });
  await tab.sees('Up to date · last job: 33 documents', index);
  await system.ordna.database.transaction(async (sql) => {
    await sql.query('lock table order_lines');
    await tab.button('Update', index).click();
    await tab.sees('Updating', index);
    await tab.button('Cancel', index).click();
    await tab.sees('The last job was cancelled at 0 of 33', index);
  });
  expect(await tab.accessibilityFaults()).toEqual([]);
});

test('searches count, page, filter and sort, and say when they find nothing or fail', async () => {
  const tab = await system.openAsOwner('/?q=bulk&sort=number');
  const { page } = tab;
  await tab.sees('30 orders');
  await tab.button('Next').click();
  await tab.shows(NUMBERS, ['B-126', 'B-127', 'B-128', 'B-129', 'B-130']);
  expect(await tab.button('Next').isDisabled()).toBe(true);
  await tab.button('Previous').click();
  await tab.sees('B-101');
  expect(await tab.button('Previous').isDisabled()).toBe(true);

  await tab.field('Search').fill('lindkvist');
  await tab.sees(/2 orders with a similar spelling/);
  await tab.shows('.row mark', ['Lindqvist', 'Lindqvist']);
  await tab.field('Search').fill('qvist');
  await tab.sees(/2 orders with that inside a word/);
  await tab.shows(NUMBERS, ['A-100', 'A-200']);
  await tab.choose('Channel', "O'HARE 1");
  await tab.shows(NUMBERS, ['A-200']);
  await page.locator('.row').click();
  await tab.button('Show more (1 left)').click();
  await page.getByRole('group', { name: 'Lines' }).locator('tbody tr').nth(200).waitFor();
  await page.goto(page.url().replace(/open=[^&]*/, 'state=confirmed'));
  await tab.sees('No order matches “qvist”');
  await tab.button('Clear the filters').click();
  await tab.sees('2 orders');

  await page.route('**/resources/graph', (route) => route.abort());
  await tab.field('Search').fill('lantern');
  await tab.sees(/Ordna does not answer/);
  await page.unrouteAll();
  await tab.button('Try again').click();
  await tab.shows('.row mark', ['lantern']);

  const isSlow = (request) => request.postData()?.includes('"slow"') ?? false;
  await page.route('**/resources/graph', (route) => isSlow(route.request()) || route.continue());
  await Promise.all([page.waitForRequest(isSlow), tab.field('Search').fill('slow')]);
  await Promise.all([page.waitForEvent('requestfailed', isSlow), tab.field('Search').fill('erik')]);
  await tab.shows(NUMBERS, ['A-200']);
});

test('the keyboard alone gets around', async () => {
  const tab = await system.open('/?sort=number');
  const { page } = tab;
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await tab.hasFocusOn(tab.field('E-mail'));
  await page.keyboard.insertText(system.ordna.credentials.email);
  await press('Tab');
  await page.keyboard.insertText(system.ordna.credentials.password);
  await press('Enter');
  await tab.hasFocusOn(tab.field('Search'));
  await page.keyboard.type('lindq');
  await tab.sees('2 orders');

  await press('ArrowDown', 'ArrowDown', 'Enter');
  await tab.hasFocusOn(page.getByRole('article').filter({ hasText: 'A-200' }));
  await press('Escape');
  await tab.hasFocusOn(page.getByRole('link', { name: /A-200/ }));
  await press('?');
  await tab.hasFocusOn(tab.button('Close', page.getByRole('dialog', { name: 'Keyboard shortcuts' })));
  await press('Escape');
  await tab.hasFocusOn(page.getByRole('link', { name: /A-200/ }));
  await press('/');
  await tab.hasFocusOn(tab.field('Search'));

  await press('Escape', 'Escape', 'g', 'q');
  await tab.hasFocusOn(tab.field('JSON query'));
  await press('Control+Enter');
  await tab.sees(/"totalCount": 33/, page.getByRole('region', { name: 'Result' }));
  await press('Escape', 'g', 'a');
  await tab.sees('Principals');
  await press('/', 'Tab', 'Enter');
  await tab.hasFocusOn(tab.field('Name'));
  await press('Escape');
  await tab.hasFocusOn(tab.button('New principal'));
});

test('an agent limited to a channel and a few fields gets a working search, and nothing else', async () => {
  const fields = [
    'order:field:orderNumber',
    'order:field:invoiceAddress:name',
    'orderLine:field:description',
  ];
  const aces = ['order:query', 'orderLine:query', ...fields].map((ace) => `channelKey@graph/${ace}`);
  const tab = await system.openAs(await system.ordna.userWith(aces, { channelKey: ['WEB'] }));
  const { page } = tab;
  await tab.sees('31 orders');
  await tab.shows('.top-bar nav a', ['Search', 'Query', 'Test user']);
  await tab.shows('select option', ['Newest first', 'Order number']);

  await tab.field('Search').fill('lindqvist lant');
  await page.getByRole('link', { name: /lantern/ }).click();
  await tab.shows('article mark', ['Lindqvist', 'lantern']);
  await tab.shows('article :is(h3, th, dt)', ['Invoice to', 'Lines', 'Description']);
  await tab.field('Search').fill('hidden@example');
  await tab.sees('0 orders');

  await page.goto('/?open=A-200&state=confirmed&sort=highest');
  await tab.sees('There is no order A-200');
  await page.goto('/access/principals');
  await tab.sees('Your permissions do not cover this page');
  await tab.go('Query');
  await tab.button('Run').click();
  await tab.sees(/"totalCount": 31/);
  await tab.go('Test user');
  await tab.sees('Current');
});

test('an order named in markup stays text, on a narrow, dark screen too', async () => {
  const tab = await system.openAsOwner('/?q=onerr', {
    viewport: { width: 375, height: 700 },
    colorScheme: 'dark',
  });
  const { page } = tab;
  await tab.shows('.found-name', [`${MARKUP} Marker`]);
  await page.locator('.row').click();
  await page.reload();
  await tab.shows('article h2', [`${MARKUP} 100% & #/?`]);
  await page.getByRole('button', { name: /Show \d+ details/ }).click();
  await tab.sees(/with description <img/);
  expect(await page.locator('.list').isVisible()).toBe(false);
  expect(await page.locator('main img').count()).toBe(0);
  expect(await page.title()).toBe('Orders · Ordna');
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
  expect(await tab.accessibilityFaults()).toEqual([]);
});

test('GET /graphql is an explorer, with the schema beside the editor', async () => {
  const tab = await system.openAsOwner('/graphql');
  const { page } = tab;
  await tab.button('OrderConnection!').click();
  await tab.button('[Order!]!').click();

  await tab.field('GraphQL query').fill('query ($f: String) {\n  orders(filter: $f) { nodes { ');
  await tab.button('orderTotal').click();
  await page.keyboard.type(' } } }');
  await tab.field('Variables').fill(`{"f": "orderNumber == 'A-100'"}`);
  await tab.button('Run').click();
  await tab.sees(/"orderTotal": 12345678901234560.89\s/);
  expect(await tab.accessibilityFaults()).toEqual([]);

  await tab.field('GraphQL query').fill('{\n  ordres { totalCount }\n}');
  await tab.button('Run').click();
  await tab.sees(/Did you mean "orders"/);
  await tab.shows('.is-faulty', ['  ordres { totalCount }']);
});
