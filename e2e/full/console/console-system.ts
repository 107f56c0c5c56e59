import { exactNumber } from '#json';
import { apply, bodyOf, launchChromium, startOrdna, waitFor, type TestSystem } from '#testing';
import { randomUUID } from 'node:crypto';
import type { Browser, BrowserContextOptions } from 'playwright-core';
import { Tab } from './browser.js';

export const MARKUP = '<img src=x onerror="document.title=1">';

export const AGENT = ['channelKey@graph', 'graph/sku', 'graph/identity', 'channelKey@actors/order'];
export const PHONE = { viewport: { width: 390, height: 760 } };

/** Takes the problems that a test has caused on purpose off the tab's list. */
export function excuse(tab: Tab, pattern: RegExp) {
  tab.problems.splice(0, Infinity, ...tab.problems.filter((problem) => !pattern.test(problem)));
}

interface OrderFacts {
  number: string;
  name: string;
  channel?: string;
  product?: string;
  price?: string;
  lines?: number;
  more?: object[];
  currencyCode?: string;
  createdAt?: string;
}

function orderOf({
  number,
  name,
  channel = 'WEB',
  product = 'Oak stool',
  price = '10',
  lines = 1,
  more = [],
  currencyCode = 'USD',
  createdAt,
}: OrderFacts) {
  const deliveryId = randomUUID();
  const line = {
    deliveryId,
    productNumber: 'P-1',
    description: product,
    quantity: 1,
    unitPrice: exactNumber(price),
  };
  const commands = [
    { type: 'setChannelKey', value: channel },
    { type: 'setInvoiceAddress', name, email: 'hidden@example.com' },
    { type: 'createDelivery', deliveryId },
    { type: 'setDeliveryAddress', deliveryId, city: 'Uppsala' },
    ...Array.from({ length: lines }, () => ({ type: 'createOrderLine', ...line })),
    ...more,
  ];
  return {
    messages: [
      { type: 'create', body: { orderNumber: number, currencyCode, createdAt, taxIncluded: true, commands } },
    ],
  };
}

async function createOrders({ owner }: TestSystem): Promise<void> {
  const paymentId = randomUUID();
  await owner.actor('payment', paymentId, [
    { type: 'create', body: { currencyCode: 'USD', providerKey: 'card' } },
    { type: 'charge', body: { amount: 49.5 } },
  ]);
  const more = [
    { type: 'linkPayment', paymentId },
    { type: 'setDynamicFields', fields: { wrapping: 'tissue' } },
    { type: 'createAdjustment', kind: 'discount', amount: -7, description: 'SPRING' },
    { type: 'createAdjustment', kind: 'tax', amount: 2 },
    { type: 'setOrderState', orderState: 'confirmed' },
  ];
  const orders: OrderFacts[] = [
    { number: 'A-100', name: 'Åsa Lindqvist', product: 'Brass lantern', price: '12345678901234567.89', more },
    { number: 'A-200', name: 'Erik Lindqvist', channel: "O'HARE", lines: 201 },
    { number: `${MARKUP} 100% & #/?`, name: `${MARKUP} Marker`, product: MARKUP, channel: MARKUP },
    ...Array.from({ length: 30 }, (_, at) => ({ number: `B-${101 + at}`, name: 'Bulk Buyer' })),
  ];
  const { body } = await owner.post('/resources/actors/order', orders.map(orderOf));
  expect(body.results.filter(({ status }) => status !== 200)).toEqual([]);
  // A cold Elasticsearch can take longer over its first indexes than one search waits.
  await waitFor(() => owner.graph([{ edge: 'orders', phrase: 'bulk', phraseFields: '*' }]), 60_000);
}

/** Gives a test file a running Ordna with 33 orders and a browser, and fails a test in which a tab had a problem. */
export function useConsole(env?: Record<string, string>) {
  let browser: Browser;
  const tabs: Tab[] = [];
  const system = {
    ordna: undefined as TestSystem,
    async open(path = '/', options?: BrowserContextOptions): Promise<Tab> {
      tabs.push(await Tab.open(browser, system.ordna.url + path, options));
      return tabs.at(-1);
    },
    async openAs(user: { email: string; password: string }, path?: string, options?: BrowserContextOptions) {
      const tab = await system.open(path, options);
      await tab.signIn(user);
      return tab;
    },
    agentIn: (channel: string, aces = AGENT) => system.ordna.userWith(aces, { channelKey: [channel] }),
    change: (number: string, ...commands: object[]) =>
      system.ordna.owner.actor('order', number, [apply(...commands)]),
    /** Creates orders, and gives their ids. */
    async place(...orders: OrderFacts[]): Promise<string[]> {
      const { results } = bodyOf(
        await system.ordna.owner.post('/resources/actors/order', orders.map(orderOf)),
      );
      return results.map(({ paths }) => paths[0].split('/').at(-1));
    },
    openAsOwner: (path?: string, options?: BrowserContextOptions) =>
      system.openAs(system.ordna.credentials, path, options),
  };

  beforeAll(async () => {
    browser = await launchChromium();
    system.ordna = await startOrdna({ env });
    await createOrders(system.ordna);
  });
  afterEach(async () => {
    const used = tabs.splice(0);
    await Promise.all(used.map(({ page }) => page.context().close()));
    expect(used.flatMap(({ problems }) => problems)).toEqual([]);
  });
  afterAll(() => Promise.all([browser?.close(), system.ordna?.stop()]));
  return system;
}
