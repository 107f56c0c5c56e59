import { numberText } from '#client';
import Big from 'big.js';

const list = (edge, fields, navigate) => ({
  edge,
  limit: 1000,
  node: { fields: fields.split(' '), navigate },
});

const QUERY = list(
  'orders',
  'orderNumber orderState createdAt channelKey customerNumber currencyCode orderTotal orderTaxTotal orderDiscountTotal invoiceAddress tags dynamic',
  [
    list('deliveries', 'deliveryState deliveryAddress shippingPrice dynamic', [
      list('orderLines', 'productNumber'),
    ]),
    list(
      'orderLines',
      'productNumber description quantity unitPrice taxFactor taxTotal discountTotal orderLineTotal dynamic',
    ),
    list('adjustments', 'kind amount description dynamic'),
  ],
);

/** Without cursors and nulls, and with each number in one spelling. */
function plain(value) {
  if (Array.isArray(value?.nodes)) return value.nodes.map(plain);
  if (Array.isArray(value)) return value.map(plain);
  if (typeof value === 'number' || value?.rawJSON) return new Big(numberText(value)).toFixed();
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).filter(([, member]) => member !== null);
  return Object.fromEntries(entries.map(([key, member]) => [key, plain(member)]));
}

/** All that the store has of its orders but their ids, by their numbers. */
export async function storedOrders(client, filter) {
  return plain(
    await Array.fromAsync(client.graph.nodes({ ...QUERY, filter, limit: 100, orderBy: 'orderNumber' })),
  );
}

export async function deleteOrders(client, filter) {
  const ids = await Array.fromAsync(
    client.graph.nodes({ edge: 'orders', filter, limit: 1000, node: { fields: ['orderId'] } }),
  );
  const entries = ids.map(({ orderId }) => ({ id: orderId, messages: [{ type: 'delete' }] }));
  if (entries.length > 0) await client.actors.batch('order', entries);
}

export async function commitCount({ database }) {
  return Number(
    (await database.query(`select count(*) from event_commits where stream_type = 'order'`))[0].count,
  );
}
