// What a store holds since version 2, on top of store-contents.js.
import { apply, bodyOf, createOrder, deliveryWith } from '#testing';
import { TOTP } from 'otpauth';

const read = (edge, fields, rest) => ({ edge, ...rest, node: { fields: fields.split(' ') } });

export const LATER_QUESTIONS = [
  [
    'POST',
    '/resources/graph',
    [
      read('adjustments', 'kind amount description'),
      read('notes', 'text identityId'),
      read('orders', 'orderTotal orderDiscountTotal erasedAt invoiceAddress', {
        filter: "orderNumber in ['BILLED', 'ERASED']",
      }),
      read('auditEntries', 'action resource details', {
        filter: "action in ['order.erase', 'provider.create']",
      }),
    ],
  ],
  ['POST', '/resources/actors/order/ERASED', [{ type: 'getCheckpoints' }]],
  ['GET', '/resources/iam/providers/acme'],
];

export const FEED_QUERY = { edge: 'skus', node: { fields: ['name'] } };

/** Gives what the store's people and programs hold. */
export async function addLaterContents(ordna, receiverUrl) {
  const { owner } = ordna;
  const billed = createOrder(
    'BILLED',
    ...deliveryWith({ description: 'Tin whistle', unitPrice: 30, discountTotal: 2 }),
    { type: 'createAdjustment', kind: 'discount', amount: -3, description: 'WELCOME' },
    { type: 'addNote', text: 'Ring twice' },
  );
  const repeatable = ['POST', '/resources/actors/order/new', [billed], { 'idempotency-key': 'billed' }];
  const { paths } = bodyOf(await owner.request(...repeatable));
  const address = { type: 'setInvoiceAddress', name: 'Nils Dahl' };
  await owner.actor('order', 'ERASED', [createOrder(undefined, address), { type: 'erase' }]);
  await owner.actor('order', 'RETIRED', [createOrder(), { type: 'erase' }, { type: 'delete' }]);

  const provider = {
    name: 'Acme',
    issuer: 'https://id.acme.example',
    clientId: 'ordna',
    clientSecret: 'unused',
  };
  bodyOf(await owner.put('/resources/iam/providers/acme', { ...provider, allowedDomains: ['acme.example'] }));
  bodyOf(await owner.put('/resources/webhooks/skus', { url: receiverUrl, query: FEED_QUERY }));

  const user = await ordna.userWith([]);
  const { email, password } = user;
  const { secret } = bodyOf(await user.post('/resources/me/second-factor', { password }));
  bodyOf(await user.post('/resources/me/second-factor/confirm', { code: new TOTP({ secret }).generate() }));

  let page = { hasMore: true };
  while (page.hasMore)
    page = bodyOf(await owner.post('/resources/graph/changes', { query: FEED_QUERY, cursor: page.cursor }));
  await owner.actor('sku', 'CARD-1', [apply({ type: 'setName', value: 'Paper gift card' })]);
  return { repeatable, paths, enrolled: { email, password, secret }, feedPlace: page.cursor };
}
