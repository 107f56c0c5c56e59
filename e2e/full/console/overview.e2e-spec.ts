import { MARKUP, useConsole } from './console-system.js';

const system = useConsole();
const MAY = '/overview?from=2024-05-01&to=2024-05-31';
const NUMBERS = '.found-number';

beforeAll(async () => {
  const state = (orderState) => [{ type: 'setOrderState', orderState }];
  const order = (number, createdAt, price, rest = {}) => ({
    number,
    name: 'May',
    createdAt,
    price,
    currencyCode: 'EUR',
    ...rest,
  });
  await system.place(
    // In Helsinki these two are placed on the 1st and the 3rd.
    order('M-1', '2024-04-30T22:00:00Z', '0.1', { more: state('confirmed') }),
    order('M-2', '2024-05-02T21:30:00Z', '0.2', { channel: MARKUP }),
    order('M-3', '2024-05-03T10:00:00Z', '50', { more: state('cancelled') }),
    order('M-4', '2024-05-03T10:00:00Z', '7', { currencyCode: 'GBP' }),
    order('M-5', '2024-05-20T10:00:00Z', '100', { channel: null }),
    order('M-6', '2024-05-31T21:30:00Z', '1000'),
  );
});

test('each currency has its own exact figures by local day, and each figure leads to its orders', async () => {
  const tab = await system.openAsOwner(MAY, { timezoneId: 'Europe/Helsinki' });
  const { page } = tab;
  await tab.shows('.totals button', ['EUR\n€100.30\n3 orders', 'GBP\n£7.00\n1 order']);
  await tab.shows('.shares bdi', ['None', MARKUP, 'WEB', 'Pending', 'Cancelled', 'Confirmed']);
  await tab.reach(tab.button('Show the figures'));
  await tab.shows('.over-time td', [
    'May 20, 2024',
    '1',
    '€100.00',
    'May 3, 2024',
    '1',
    '€0.20',
    'May 1, 2024',
    '1',
    '€0.10',
  ]);
  await tab.isSound();

  const ways = [
    [() => tab.reach(page.getByRole('link', { name: 'May 3, 2024' })), ['M-2']],
    [() => page.locator('.recharts-bar-rectangle path').last().click(), ['M-5']],
    [() => page.getByRole('link', { name: /^<img/ }).click(), ['M-2']],
    [() => page.getByRole('link', { name: /^None/ }).click(), ['M-5']],
    [() => page.getByRole('link', { name: /^Cancelled/ }).click(), ['M-3']],
    [() => tab.go('List these 3 orders'), ['M-5', 'M-2', 'M-1']],
  ];
  for (const [follow, numbers] of ways) {
    await follow();
    await tab.shows(NUMBERS, numbers);
    await page.goBack();
  }

  await page.getByRole('button', { name: /^GBP/ }).click();
  await system.place({
    number: 'M-7',
    name: 'Late',
    createdAt: '2024-05-09T10:00:00Z',
    price: '3',
    currencyCode: 'GBP',
  });
  await tab.shows('.shares strong', ['£10.00', '£10.00']);
});

test('a long period is shown by month, and an empty one says so', async () => {
  const tab = await system.openAsOwner('/overview?to=1999-12-31');
  await tab.sees('No orders in this period');
  await tab.button('Show all time').click();
  await tab.page.getByRole('button', { name: /^EUR/ }).click();
  await tab.button('Show the figures').click();
  await tab.go('May 2024');
  await tab.shows(NUMBERS, ['M-6', 'M-5', 'M-2']);
});

test('a viewer who may not read totals gets counts of their own orders', async () => {
  const aces = ['query', 'field:createdAt'].map((permission) => `channelKey@graph/order:${permission}`);
  const tab = await system.openAs(await system.ordna.userWith(aces, { channelKey: [MARKUP] }), MAY);
  await tab.shows('.totals button', ['All currencies\n1 order']);
  await tab.shows('main h2', ['Orders by day']);
});
