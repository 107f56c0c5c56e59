import type { GraphMeta } from '#client';

/** The parts that an order is exported with: the path to each, its node, and its fields. */
const ORDER_PARTS: [path: string, node: string, fields: string][] = [
  [
    '',
    'order',
    `orderNumber createdAt orderState channelKey customerNumber currencyCode taxIncluded orderTotal orderTaxTotal
     orderDiscountTotal invoiceAddress tags dynamic orderId lastModified`,
  ],
  ['deliveries.', 'delivery', 'deliveryNumber deliveryState shippingPrice deliveryAddress dynamic'],
  [
    'deliveries.orderLines.',
    'orderLine',
    'orderLineNumber productNumber description quantity unitPrice discountTotal taxFactor taxTotal orderLineTotal dynamic',
  ],
  ['adjustments.', 'adjustment', 'kind amount description dynamic'],
];

/** What an export has without `--fields`, and what it lacks because the caller may not read it. */
export function usualFields({ nodes }: GraphMeta, node: string): { paths: string[]; withheld: string[] } {
  if (node !== 'order') {
    return { paths: Object.keys(nodes[node]!.fields).filter((name) => !name.includes('.')), withheld: [] };
  }
  const found = { paths: [] as string[], withheld: [] as string[] };
  for (const [path, part, fields] of ORDER_PARTS) {
    const steps = path.split('.').filter(Boolean);
    const reached = steps.reduce<string | undefined>(
      (from, edge) => nodes[from ?? '']?.edges[edge]?.node,
      node,
    );
    if (reached !== part) found.withheld.push(steps.join('.'));
    for (const field of reached === part ? fields.split(/\s+/) : []) {
      const readable = nodes[part]!.fields[field];
      (readable && !readable.custom ? found.paths : found.withheld).push(path + field);
    }
  }
  return found;
}
