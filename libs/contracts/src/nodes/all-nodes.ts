import { adjustment } from './adjustment.js';
import { asset } from './asset.js';
import { auditEntry } from './audit-entry.js';
import { delivery } from './delivery.js';
import { identity } from './identity.js';
import { note } from './note.js';
import { orderLine } from './order-line.js';
import { order } from './order.js';
import { payment } from './payment.js';
import { sending } from './sending.js';
import { sku } from './sku.js';
import { ticket } from './ticket.js';

/** The built-in nodes, in the order in which the API lists them. */
export const NODES = {
  order,
  delivery,
  orderLine,
  adjustment,
  payment,
  sku,
  asset,
  ticket,
  identity,
  sending,
  note,
  auditEntry,
};
