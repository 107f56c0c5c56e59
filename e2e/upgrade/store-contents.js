// What every dumped store holds. What a version newly stores goes in later-contents.js.
import { exactNumber } from '#json';
import { addTag, apply, bodyOf, create, createOrder, rewind, setChannel, setFields, waitFor } from '#testing';
import { randomUUID } from 'node:crypto';

const typeWithParts = (name) => ({
  graphSetName: `${name}Kits`,
  items: { part: { graphSetName: `${name}Parts`, edgeName: 'parts' } },
  relations: { orders: { node: 'order', cardinality: 'many' } },
});
const REGISTRY = {
  'actors/asset/types/kit': typeWithParts('asset'),
  'actors/ticket/types/kit': typeWithParts('ticket'),
  'graph/order/fields/points': { type: 'number', source: "dynamic->'points'" },
  'graph/order/fields/giftSku': { type: 'text', source: "dynamic->'giftSku'" },
  'graph/order/edges/gift': {
    field: 'giftSku',
    relatedSet: 'skus',
    relatedField: 'skuNumber',
    cardinality: 'single',
  },
  'graph/sku/search': { fields: { name: 'text' } },
  'shop/opening': { days: ['mon', 'tue'] },
  'shop/removed': true,
};
const SNAPSHOT_COMMITS = 32;

const nodes = (edge, fields, navigate = [], rest = {}) => ({
  edge,
  ...rest,
  node: { fields: ['createdAt', ...fields.split(' ')], navigate },
});
const graph = (...navigations) => ['POST', '/resources/graph', navigations];
const history = (actor) => ['POST', `/resources/actors/${actor}`, [{ type: 'getCheckpoints' }]];
const typed = (name) =>
  nodes(`${name}Kits`, `${name}Number tags dynamic`, [
    nodes('parts', 'dynamic'),
    nodes('orders', 'orderNumber'),
  ]);

export const QUESTIONS = [
  graph(
    nodes('orders', 'orderNumber orderState orderTotal orderTaxTotal invoiceAddress tags dynamic points', [
      nodes('deliveries', 'deliveryNumber deliveryState deliveryAddress dynamic'),
      nodes('orderLines', 'description quantity unitPrice orderLineTotal dynamic'),
      nodes('payments', 'paymentNumber chargedBalance'),
      nodes('gift', 'skuNumber name'),
    ]),
  ),
  graph(typed('asset'), typed('ticket'), nodes('sendings', 'recipient status')),
  graph(nodes('orders', 'orderNumber', [], { filter: 'points > 100', orderBy: 'points desc' })),
  graph(nodes('orders', 'orderNumber phraseMatches', [], { phrase: 'muller lant*', phraseFields: '*' })),
  graph(nodes('skus', 'skuNumber', [], { phrase: 'card', phraseFields: '*' })),
  ...['order/FULL', 'order/LONG', 'payment/PAID', 'sku/CARD-1', 'asset/KIT', 'ticket/KIT'].map(history),
  ['GET', '/resources/registry'],
  ['GET', '/resources/iam/roles/store:clerk'],
];

/** Gives what the store's people and programs sign in with. */
export async function fillStore(ordna) {
  const { owner, credentials } = ordna;
  for (const [key, value] of Object.entries(REGISTRY)) {
    bodyOf(await owner.put(`/resources/registry/${key}`, value));
  }
  bodyOf(await owner.delete('/resources/registry/shop/removed'));
  const orderId = await writeOrders(owner);
  for (const type of ['asset', 'ticket']) await writeTypedActor(owner, type, orderId);
  await owner.actor('ticket', 'KIT', [apply(setChannel('WEB')), { type: 'complete' }]);
  await owner.actor('ticket', 'new', [create({ typeKey: 'kit' }), { type: 'reject' }]);
  const mail = { to: 'ann@example.com', category: 'receipt', subject: 'Thanks', bodyText: 'It ships soon.' };
  bodyOf(await owner.post('/resources/sendings', mail));
  await waitFor(
    async () => (await ordna.database.query(`select from sendings where status = 'sent'`)).length,
  );
  return { owner: credentials, ...(await writeIdentities(ordna)) };
}

/** An upgrade may find the outbox not yet empty. */
export async function leaveChangePending(ordna) {
  await ordna.service('search-indexer').stop();
  await ordna.owner.actor('order', 'PENDING', [
    createOrder(undefined, { type: 'setCustomerNumber', value: 'unindexed' }),
  ]);
}

async function writeOrders(owner) {
  const [orderId, paymentId, deliveryId, cancelledId, lineId, deletedId] = Array.from({ length: 6 }, () =>
    randomUUID(),
  );
  const line = { type: 'createOrderLine', deliveryId, productNumber: 'AB-1', quantity: 1, taxFactor: 0.25 };
  await owner.actor('sku', 'CARD-1', [
    create({ name: 'Card' }),
    apply({ type: 'setName', value: 'Gift card' }),
  ]);
  await owner.actor('payment', paymentId, [
    create({ currencyCode: 'SEK', paymentNumber: 'PAID', providerKey: 'bank' }, setChannel('WEB')),
    { type: 'charge', body: { amount: exactNumber('12345678901234567.890') } },
    { type: 'refund', body: { amount: 0.1 } },
  ]);
  await owner.actor('order', orderId, [
    createOrder(
      'FULL',
      setChannel('WEB'),
      setFields({ points: '120', giftSku: 'CARD-1', exact: exactNumber('0.10000000000000000001') }),
      { type: 'setInvoiceAddress', name: 'Jürgen Müller', city: 'Köln' },
      { type: 'createDelivery', deliveryId, shippingPrice: 4.9 },
      { type: 'createDelivery', deliveryId: cancelledId },
      { ...line, orderLineId: lineId, description: 'Brass lantern', unitPrice: 49.5 },
      { ...line, orderLineId: deletedId, description: 'Enamel mug', unitPrice: 12 },
    ),
  ]);
  await owner.actor('order', 'FULL', [
    apply(
      { type: 'setCustomerNumber', value: '00123' },
      { type: 'setDeliveryAddress', deliveryId, name: 'Åsa Öberg' },
      { type: 'setDeliveryDynamicFields', deliveryId, fields: { carrier: 'post' } },
      { type: 'setOrderLineQuantity', orderLineId: lineId, quantity: 2 },
      { type: 'setOrderLineDynamicFields', orderLineId: lineId, fields: { engraving: '灯' } },
      { type: 'deleteOrderLine', orderLineId: deletedId },
      { type: 'linkPayment', paymentId },
      { type: 'setOrderState', orderState: 'confirmed' },
      { type: 'completeDelivery', deliveryId },
      { type: 'cancelDelivery', deliveryId: cancelledId },
      ...[addTag('gift'), addTag('late'), { type: 'removeTag', key: 'late' }],
    ),
  ]);

  await owner.actor('order', 'LONG', [createOrder(undefined, { type: 'createDelivery' })]);
  for (let points = 1; points <= SNAPSHOT_COMMITS + 2; points++) {
    await owner.actor('order', 'LONG', [apply(setFields({ points }))]);
  }
  const { data } = await owner.actor('order', 'LONG', [{ type: 'getCheckpoints' }]);
  await owner.actor('order', 'LONG', [rewind(data.getCheckpoints[5])]);

  const cancel = { type: 'setOrderState', orderState: 'cancelled' };
  await owner.actor('order', 'new', [createOrder(undefined, { type: 'createDelivery' }, cancel)]);
  await owner.actor('order', 'GONE', [createOrder(), { type: 'delete' }]);
  return orderId;
}

async function writeTypedActor(owner, type, nodeId) {
  const [itemId, deletedId] = [randomUUID(), randomUUID()];
  const relation = { relationKey: 'orders', nodeId };
  await owner.actor(type, 'KIT', [
    create(
      { typeKey: 'kit' },
      ...[itemId, deletedId].map((id) => ({ type: 'createItem', itemTypeKey: 'part', itemId: id })),
      { type: 'createRelation', ...relation },
    ),
    apply(
      { type: 'setItemDynamicFields', itemId, fields: { colour: 'red' } },
      { type: 'deleteItem', itemId: deletedId },
      ...['deleteRelation', 'createRelation'].map((change) => ({ type: change, ...relation })),
    ),
  ]);
}

async function writeIdentities(ordna) {
  const iam = async (method, path, body) =>
    bodyOf(await ordna.owner.request(method, `/resources/iam/${path}`, body));
  await iam('PUT', 'roles/store:clerk', { description: 'Clerk', acl: ['channelKey@graph/order'] });
  await iam('PUT', 'roles/store:removed', { acl: ['graph'] });
  await iam('DELETE', 'roles/store:removed');

  const user = await ordna.userWith([]);
  const { id, email, password } = user;
  const access = { roles: ['store:clerk'], accessAttributes: { channelKey: ['WEB'] } };
  await iam('PUT', `principals/${id}`, { name: 'Ann Lee', email, ...access });
  const { token } = bodyOf(await user.post('/resources/me/tokens', { description: 'Script' }));

  const [erasedId, clientId] = [randomUUID(), randomUUID()];
  await iam('PUT', `principals/${erasedId}`, { name: 'Bo Ek', email: 'bo@example.com' });
  for (const change of ['suspend', 'reactivate']) await iam('POST', `principals/${erasedId}/${change}`);
  await iam('DELETE', `principals/${erasedId}`);
  await iam('PUT', `clients/${clientId}`, { name: 'Export', grantTypes: ['client_credentials'], ...access });
  const { secret } = await iam('POST', `clients/${clientId}/secret`);
  return { clerk: { email, password, token }, client: { id: clientId, secret } };
}
