import { bodyOf } from '#testing';
import * as fc from 'fast-check';
import { useConsole } from './console-system.js';

const system = useConsole();
const USERS = 8;

const FIELDS = {
  order:
    'orderId orderNumber orderState orderTotal currencyCode channelKey createdAt lastModified tags customerNumber invoiceAddress:name invoiceAddress:email',
  delivery: 'deliveryId deliveryState deliveryAddress:city',
  orderLine: 'productNumber description unitPrice',
  adjustment: 'amount',
  note: 'text identityId',
  payment: 'paymentNumber chargedBalance',
  ticket: 'ticketNumber ticketState',
  sku: 'skuNumber name',
  identity: 'identityId name',
};
const COMMANDS =
  'addNote addTag removeTag setOrderState setInvoiceAddress setDeliveryAddress completeDelivery';
const ACES = [
  ...Object.entries(FIELDS).flatMap(([node, fields]) =>
    ['query', ...fields.split(' ').map((field) => `field:${field}`)].map((each) => `graph/${node}:${each}`),
  ),
  ...COMMANDS.split(' ').map((command) => `actors/order:applyCommands:${command}`),
  ...['create', 'getCheckpoints', 'rewind', 'erase'].map((message) => `actors/order:${message}`),
  ...['erasure:run', 'audit:read', 'signals/graph:read', 'webhooks:read', 'graph/order:reindex'],
  ...['principals', 'clients', 'roles', 'providers'].map((list) => `iam/${list}:read`),
];
const DETAILS = [
  '/?q=lindq&open=A-100',
  '/?in=payments&open=P10000001',
  '/?in=tickets&open=CASE-1',
  '/?in=skus&open=P-1',
];

beforeAll(async () => {
  const { owner } = system.ordna;
  const { paths } = await owner.actor('order', 'A-100', [
    {
      type: 'applyCommands',
      body: {
        commands: [
          { type: 'addNote', text: 'Hello' },
          { type: 'addTag', key: 'vip' },
        ],
      },
    },
  ]);
  bodyOf(
    await owner.put('/resources/registry/actors/ticket/types/case', {
      graphSetName: 'cases',
      relations: { orders: { node: 'order', cardinality: 'many' } },
    }),
  );
  const commands = [{ type: 'createRelation', relationKey: 'orders', nodeId: paths[0].split('/').at(-1) }];
  await owner.actor('ticket', 'CASE-1', [{ type: 'create', body: { typeKey: 'case', commands } }]);
  await owner.actor('sku', 'P-1', [{ type: 'create', body: { name: 'Stool' } }]);
});

const seeds = Array.from({ length: USERS }, (_, at) => at + 1);

test.each(seeds)('whatever a user holds, nothing that is offered to them fails (seed %i)', async (seed) => {
  const dice = await fc.sample(fc.noBias(fc.nat(9)), { seed, numRuns: ACES.length });
  const confined = (ace) =>
    seed % 2 && /^(graph|actors)\/(?!sku|identity)(?!.*reindex)/.test(ace) ? `channelKey@${ace}` : ace;
  const aces = ACES.filter((ace, at) => dice[at] < (ace.endsWith(':query') ? 8 : 5)).map(confined);
  const tab = await system.openAs(await system.ordna.userWith(aces, { channelKey: ['WEB'] }));
  const { page } = tab;
  page.on(
    'response',
    (response) =>
      response.status() >= 400 &&
      tab.problems.push(`${response.status()} ${response.request().postData() ?? response.url()}`),
  );
  async function settles() {
    await page.locator('main').waitFor();
    await page.locator('.skeleton').first().waitFor({ state: 'detached' });
    expect(await page.getByRole('alert').allInnerTexts()).toEqual([]);
    expect(await page.locator('body').innerText()).not.toMatch(/undefined|NaN|\[object|\bnull\b/);
  }
  async function openEach(buttons) {
    for (const button of await buttons.all()) {
      await button.click();
      await page.locator('dialog, :popover-open > *').first().waitFor();
      await settles();
      await page.keyboard.press('Escape');
    }
  }

  const pages = await page
    .locator('.top-bar nav a')
    .evaluateAll((links) => links.map(({ pathname }) => pathname));
  for (const path of [...pages, ...(pages.includes('/') ? DETAILS : [])]) {
    await page.goto(path);
    await settles();
    if (path === '/') await openEach(page.locator('.menu > button'));
    if (path === DETAILS[0]) await openEach(page.locator('article [aria-haspopup]'));
  }
});
