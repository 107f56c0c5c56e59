import type { ActorMessage, Connection } from '#client';
import { client } from '../../session/client.js';
import type { Viewer } from '../../session/viewer.js';
import { orderQuery, partsFor, type Order, type Part, type PartEdge } from '../order-queries.js';

export type WholeOrder = Order & { [Edge in PartEdge]?: Connection<Part<Edge>> };

/** The state of an order that a change is based on. */
export interface Basis {
  etag: string;
  order: WholeOrder;
}

export interface Target {
  filter: string;
  reference: string;
  /** A message that needs the same permission as the change. Its preview gives the ETag. */
  probe: ActorMessage<'order'>;
}

/** The ETag is read first. So the order is never older than it, and a change in between makes a conflict. */
export async function loadBasis(viewer: Viewer, { filter, reference, probe }: Target): Promise<Basis> {
  const { etag } = await client.actors.send('order', reference, [probe], { preview: true });
  return { etag: etag!, order: await loadOrder(viewer, filter) };
}

export async function loadOrder(viewer: Viewer, filter: string): Promise<WholeOrder> {
  const [order] = (await client.graph.page(orderQuery(viewer, filter, partsFor(viewer)))).nodes;
  if (!order) throw new Error('The order is gone, or no longer one that you may see.');
  return order;
}
