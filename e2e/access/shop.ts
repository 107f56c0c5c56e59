import { apply, bodyOf, create, createOrder, setChannel, waitFor } from '#testing';
import { randomUUID } from 'node:crypto';
import { idOf } from '../writing/reading.js';

export const PORTAL = 'system:portal:full';

export const textField = (key) => ({ type: 'text', source: `dynamic->'${key}'` });
export const linkPayment = (paymentId) => ({ type: 'linkPayment', paymentId });
export const unlinkPayment = (paymentId) => ({ type: 'unlinkPayment', paymentId });
export const relate = (relationKey, nodeId) => ({ type: 'createRelation', relationKey, nodeId });

export const GIFT_EDGE = {
  field: 'giftSku',
  relatedSet: 'skus',
  relatedField: 'skuNumber',
  cardinality: 'single',
};

export const REPAIRS = {
  graphSetName: 'repairs',
  items: { part: { graphSetName: 'repairParts', edgeName: 'parts' } },
  relations: {
    orders: { node: 'order', cardinality: 'many' },
    lines: { node: 'orderLine', cardinality: 'many' },
    tickets: { node: 'ticket', cardinality: 'many' },
    people: { node: 'identity', cardinality: 'many' },
  },
};

/** Sets registry keys, and waits until each defined field can be filtered by. */
export async function define(owner, entries) {
  for (const [key, value] of Object.entries(entries))
    bodyOf(await owner.put(`/resources/registry/${key}`, JSON.stringify(value)));
  await waitFor(async () => !(await owner.get('/resources/graph/meta')).text.includes('"indexValid":false'));
}

/** Replaces a signed-in user's rights, which is quicker than making a new user. */
export async function give(ordna, user, rights) {
  const body = { name: 'Test user', email: user.email, ...rights };
  bodyOf(await ordna.owner.put(`/resources/iam/principals/${user.id}`, body));
  user.position = ordna.owner.position;
}

export const send = (client, type, id, ...messages) =>
  client.post(`/resources/actors/${type}/${id}`, messages);

/** An order with one delivery and one line. */
export async function addOrder(client, number, channel, ...commands) {
  const [deliveryId, orderLineId] = [randomUUID(), randomUUID()];
  const line = { deliveryId, orderLineId, productNumber: 'MUG', quantity: 1, unitPrice: 10 };
  const parts = [
    { type: 'createDelivery', deliveryId },
    { type: 'createOrderLine', ...line, description: `Line of ${number}` },
  ];
  const answer = await client.actor('order', 'new', [
    createOrder(number, setChannel(channel), ...parts, ...commands),
  ]);
  return { id: idOf(answer), number, deliveryId, orderLineId };
}

export async function addPayment(client, channel) {
  return idOf(await client.actor('payment', 'new', [create({ currencyCode: 'SEK' }, setChannel(channel))]));
}

export async function addRepair(client, channel, ...commands) {
  const creation = create({ typeKey: 'repair' }, setChannel(channel), ...commands);
  return idOf(await client.actor('ticket', 'new', [creation]));
}

export const change = (client, type, id, ...commands) => client.actor(type, id, [apply(...commands)]);

export async function countOf(client, edge, rest = {}) {
  return (await client.graph([{ edge, count: true, limit: 0, ...rest }]))[edge].totalCount;
}
