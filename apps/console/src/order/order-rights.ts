import type { AttributeTest } from '#access';
import type { JsonValue } from '#client';
import { useViewer } from '../session/viewer.js';
import type { Order } from './order-queries.js';
import { valueText } from './order-values.js';

/** Gives the name under which the viewer holds a permission on the order, or undefined if they do not. */
export function useOrderRights(order: Order): (permission: string) => string | undefined {
  const viewer = useViewer();
  const meets: AttributeTest = ({ key, values, isOptional }) => {
    // The order is in view, so it meets what confines the viewer's queries, even where that field is hidden.
    if (!viewer.reads('order', key)) return isOptional || viewer.isConfinedBy('order', key);
    return [(order as Record<string, JsonValue>)[key] ?? []]
      .flat()
      .some((held) => values.includes(valueText(held)));
  };
  const names = [order.orderId, order.orderNumber].flatMap((name) => name ?? []);
  return (permission) => names.find((name) => viewer.may(['actors', 'order', name], permission, meets));
}
