import { addTag, bodyOf, create, setChannel, setFields } from '#testing';
import * as fc from 'fast-check';
import { randomUUID } from 'node:crypto';
import { createRole, unique } from '../iam/iam-api.js';
import { addOrder, addPayment, addRepair, change, linkPayment, PORTAL, relate } from './shop.js';

export const SIGNAL = { severity: 'information', code: 'A', messageTemplate: 'B' };

/** By the permission to read a field: what gives it a new value on the caller's own nodes. */
const FIELD_CHANGES = {
  'order:field:customerNumber': (value) => ['order', { type: 'setCustomerNumber', value }],
  'order:field:invoiceAddress:email': (email) => ['order', { type: 'setInvoiceAddress', email }],
  'order:field:invoiceAddress:name': (name) => ['order', { type: 'setInvoiceAddress', name }],
  'order:field:dynamic:note': (note) => ['order', setFields({ note })],
  'order:field:giftSku': () => ['order', setFields({ giftSku: 'MUG' })],
  'order:field:tags': (key) => ['order', addTag(key)],
  'order:field:orderState': () => ['order', { type: 'setOrderState', orderState: 'confirmed' }],
  'delivery:field:deliveryAddress': (city, { deliveryId }) => [
    'order',
    { type: 'setDeliveryAddress', deliveryId, city },
  ],
  'orderLine:field:description': (value, { orderLineId }) => [
    'order',
    { type: 'setOrderLineDescription', orderLineId, value },
  ],
  'ticket:field:dynamic': (note) => ['ticket', setFields({ note })],
};
const FIELDS = [...Object.keys(FIELD_CHANGES), 'payment:field:chargedBalance', 'sku:field'];
const OTHERS = [
  'registry/shop/open',
  'signals/shop/open',
  'iam/roles',
  'iam/providers',
  'sendings',
  'graph/sku:reindex',
  'identities',
];

/** The caller has the attribute NYC, and no grant here takes them to another channel. */
export const grants = fc.record({
  isManager: fc.constant(false),
  types: fc.subarray(['order', 'delivery', 'orderLine', 'payment', 'ticket'], { minLength: 2 }),
  actors: fc.subarray(['order', 'payment', 'ticket'], { minLength: 1 }),
  fields: fc.subarray(FIELDS),
  others: fc.subarray(OTHERS),
});

const BROAD = {
  isManager: false,
  types: ['order', 'delivery', 'orderLine', 'payment', 'ticket'],
  actors: ['order', 'payment', 'ticket'],
  fields: ['sku:field'],
  others: OTHERS,
};
export const FIXED_GRANTS = [BROAD, { ...BROAD, isManager: true }];

export function rightsFor({ isManager, types, actors, fields, others }, { principalId, clientId }) {
  const identities = [`iam/principals/${principalId}`, `iam/clients/${clientId}`];
  const ofGraph = [
    'graph/sku:query',
    'graph/order:field:orderNumber',
    ...types.map((type) => `channelKey@graph/${type}:query`),
    ...fields.map((field) => `graph/${field}`),
    ...actors.map((type) => `channelKey@actors/${type}`),
  ];
  return {
    roles: isManager ? [PORTAL] : [],
    acl: [
      ...(isManager ? [] : ofGraph),
      ...others.flatMap((ace) => (ace === 'identities' ? identities : ace)),
    ],
    accessAttributes: { channelKey: ['NYC'] },
  };
}

/** Nodes of the caller's channel, and the names of hidden things that `changeHiddenData` will make. */
export async function buildWorld(owner) {
  const [payment, linkedElsewhere] = [await addPayment(owner, 'NYC'), await addPayment(owner, 'BOS')];
  const order = await addOrder(
    owner,
    unique('OWN-'),
    'NYC',
    linkPayment(payment),
    linkPayment(linkedElsewhere),
  );
  const other = await addOrder(owner, unique('OTHER-'), 'BOS');
  const ticket = await addRepair(owner, 'NYC', relate('orders', order.id), relate('orders', other.id));
  const later = {
    number: unique('LATER-'),
    payment: randomUUID(),
    principal: randomUUID(),
    email: `${unique()}@example.com`,
    client: randomUUID(),
    key: unique('shop/hidden/'),
  };
  return {
    order,
    other,
    payment,
    linkedElsewhere,
    ticket,
    later,
    principalId: randomUUID(),
    clientId: randomUUID(),
  };
}

/** Makes, changes and deletes what the grants do not show. Each new value holds `secret`. */
export async function changeHiddenData(owner, world, { isManager, fields, others }, secret) {
  const { order, other, payment, linkedElsewhere, ticket, later } = world;
  await owner.actor('payment', later.payment, [
    create({ currencyCode: 'SEK', providerKey: secret }, setChannel('BOS')),
  ]);
  const added = await addOrder(
    owner,
    later.number,
    'BOS',
    setFields({ giftSku: 'MUG', grade: secret }),
    linkPayment(payment),
  );
  await change(owner, 'order', order.id, linkPayment(later.payment));
  await change(owner, 'ticket', ticket, relate('orders', added.id), relate('lines', added.orderLineId));
  await addRepair(owner, 'BOS', setFields({ note: secret }));
  await owner.actor('order', other.id, [{ type: 'delete' }]);
  await owner.actor('payment', linkedElsewhere, [{ type: 'delete' }]);

  bodyOf(
    await owner.put(`/resources/iam/principals/${later.principal}`, { name: secret, email: later.email }),
  );
  bodyOf(await owner.put(`/resources/iam/clients/${later.client}`, { name: secret }));
  if (!others.includes('iam/roles')) await createRole(owner, [], undefined, secret);
  if (isManager) return;

  bodyOf(await owner.put(`/resources/registry/${later.key}`, JSON.stringify(secret)));
  bodyOf(await owner.put(`/resources/signals/${later.key}`, { ...SIGNAL, messageTemplate: secret }));
  for (const [permission, changeOf] of Object.entries(FIELD_CHANGES)) {
    const [type, command] = changeOf(secret, order);
    if (!fields.includes(permission))
      await change(owner, type, type === 'order' ? order.id : ticket, command);
  }
  if (!fields.includes('payment:field:chargedBalance'))
    await owner.actor('payment', payment, [{ type: 'charge', body: { amount: 5 } }]);
}
