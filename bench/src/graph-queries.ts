// The same two queries in each language. The nested one is that of Hantera's Graph page.

const LINE_FIELDS = ['orderLineNumber', 'productNumber', 'quantity', 'unitPrice', 'orderLineTotal'];
const ORDER_FIELDS = ['orderNumber', 'channelKey', 'customerNumber', 'orderTotal'];

export function nestedJson(after?: string) {
  const lines = { edge: 'orderLines', node: { fields: LINE_FIELDS } };
  const deliveryFields = ['deliveryId', 'shippingTotal', "dynamic->'myDynamicField'"];
  const deliveries = { edge: 'deliveries', node: { fields: deliveryFields, navigate: [lines] } };
  const node = { fields: ['orderId', ...ORDER_FIELDS, 'invoiceAddress.name'], navigate: [deliveries] };
  return [{ edge: 'orders', filter: "orderState == 'confirmed'", limit: 10, after, node }];
}

export function nestedGraphql(after?: string) {
  const query = `query ($after: String) {
    orders(filter: "orderState == 'confirmed'", limit: 10, after: $after) { lastCursor nodes {
      orderId ${ORDER_FIELDS.join(' ')} invoiceAddress { name }
      deliveries { nodes { deliveryId shippingTotal dynamic(key: "myDynamicField")
        orderLines { nodes { ${LINE_FIELDS.join(' ')} } } } } } } }`;
  return { query, variables: { after } };
}

export function nestedPeer(after?: string, channelKey?: string) {
  const query = `query ($after: Cursor, $condition: OrderCondition) {
    orders: allOrders(condition: $condition, orderBy: [CREATED_AT_DESC, PRIMARY_KEY_DESC], first: 10, after: $after) {
      pageInfo { endCursor } nodes { rowId ${ORDER_FIELDS.join(' ')} invoiceName
        deliveries(first: 100, orderBy: ORDINAL_ASC) { nodes { rowId shippingTotal myDynamicField
          orderLines(first: 100, orderBy: ORDINAL_ASC) { nodes { ${LINE_FIELDS.join(' ')} } } } } } } }`;
  return { query, variables: { after, condition: { orderState: 'confirmed', channelKey } } };
}

export function pointJson(orderNumber: string) {
  const node = { fields: ['orderId', ...ORDER_FIELDS] };
  return [{ edge: 'orders', filter: `orderNumber == '${orderNumber}'`, limit: 1, node }];
}

export function pointPeer(orderNumber: string) {
  const query = `query ($orderNumber: String!) {
    orderByOrderNumber(orderNumber: $orderNumber) { rowId ${ORDER_FIELDS.join(' ')} } }`;
  return { query, variables: { orderNumber } };
}
