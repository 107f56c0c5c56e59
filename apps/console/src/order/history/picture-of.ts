import { drawValues, type Values } from './draw-values.js';
import { ORDER, OrderPicture } from './order-picture.js';

const PARTS: [edge: string, noun: string, id: string, name: string][] = [
  ['deliveries', 'delivery', 'deliveryId', 'deliveryNumber'],
  ['orderLines', 'line', 'orderLineId', 'productNumber'],
  ['adjustments', 'adjustment', 'adjustmentId', 'kind'],
  ['notes', 'note', 'noteId', 'text'],
  ['payments', 'payment', 'paymentId', 'paymentNumber'],
];

/** From an order as the graph gives it, with its parts. */
export function pictureOf(given: object): OrderPicture {
  const order = given as Values & { currencyCode?: string; tags?: string[] | null };
  const picture = new OrderPicture();
  drawValues(picture, ORDER, order, order.currencyCode);
  for (const id of order.tags ?? []) picture.set({ noun: 'tag', id }, '', id);
  for (const [edge, noun, idKey, nameKey] of PARTS) {
    for (const node of (order[edge] as { nodes: Values[] } | undefined)?.nodes ?? []) {
      const part = { noun, id: (node[idKey] as string | undefined) ?? JSON.stringify(node[nameKey] ?? node) };
      picture.set(part, '', (node[nameKey] as string | undefined) ?? '');
      drawValues(picture, part, { ...node, channelKey: undefined }, order.currencyCode);
    }
  }
  picture.takeChanges();
  return picture;
}
