import type { Checkpoint } from '#client';
import { drawValues, type Values } from './draw-values.js';
import { ORDER, OrderPicture, undoing, type Change, type Part } from './order-picture.js';

export interface Step extends Omit<Checkpoint, 'events'> {
  /** What happened to the order as a whole. */
  headline?: string;
  changes: Change[];
}

export interface History {
  /** Oldest first. The step at index `n` led to version `n + 1`. */
  steps: Step[];
  picture: OrderPicture;
}

const HEADLINES: Record<string, string> = {
  OrderCreated: 'Created the order.',
  Rewound: 'Rewound the order to an earlier state.',
  Erased: 'Erased the personal data.',
};

/** Each kind of part: how its events' names start, its noun, and the keys of its id and its name. */
const PARTS: [events: RegExp, noun: string, id: string, name: string][] = [
  [/^OrderLine/, 'line', 'orderLineId', 'productNumber'],
  [/^(Delivery|Shipping)/, 'delivery', 'deliveryId', 'deliveryNumber'],
  [/^Adjustment/, 'adjustment', 'adjustmentId', 'kind'],
  [/^Note/, 'note', 'noteId', 'text'],
  [/^Tag/, 'tag', 'key', 'key'],
  [/^Payment/, 'payment', 'paymentId', ''],
];

/** What an event says by its type alone. */
const IMPLIED: Record<string, Values> = {
  OrderCreated: { orderState: 'pending' },
  OrderConfirmed: { orderState: 'confirmed' },
  OrderCancelled: { orderState: 'cancelled' },
  DeliveryCreated: { deliveryState: 'open' },
  DeliveryCompleted: { deliveryState: 'completed' },
  DeliveryCancelled: { deliveryState: 'cancelled' },
  OrderLinePriceSet: { amount: null, discountTotal: null, taxFactor: null },
};

/** Events hold only new values, so the old ones come from playing them all in order. */
export function readHistory(checkpoints: Checkpoint[], currency: string | undefined): History {
  const picture = new OrderPicture();
  const steps: Step[] = [];
  let unnamed = 0;

  function play({ type, ...event }: Values & { type: string }) {
    const [, noun, idKey = '', nameKey = ''] = PARTS.find(([events]) => events.test(type)) ?? [];
    const [id, name] = [event[idKey], event[nameKey]].map((value) =>
      typeof value === 'string' ? value : undefined,
    );
    // A part whose id is hidden must not be taken for another.
    const part: Part = noun ? { noun, id: id ?? `unnamed ${unnamed++}` } : ORDER;
    if (noun && /(Created|Added|Linked)$/.test(type)) picture.set(part, '', name ?? '');
    if (/(Deleted|Removed|Unlinked)$/.test(type)) picture.remove(part);
    const { address, fields, dynamic = fields } = event;
    const merged = { [noun ? 'deliveryAddress' : 'invoiceAddress']: address, dynamic };
    drawValues(picture, part, { ...IMPLIED[type], ...event, ...merged }, currency);
  }

  function rewind(toVersion: number) {
    const since = [...steps.slice(toVersion).flatMap(({ changes }) => changes), ...picture.changes];
    for (const { part, field, after } of undoing(since)) picture.set(part, field, after);
  }

  for (const { events, ...checkpoint } of checkpoints) {
    for (const event of events) {
      if (event.type === 'Rewound') rewind(event.toVersion as number);
      else play(event as Values & { type: string });
    }
    const types = events.map(({ type }) => type);
    const changes = picture.takeChanges();
    const headline = types.map((type) => HEADLINES[type]).findLast(Boolean);
    steps.push({ ...checkpoint, headline, changes });
  }
  return { steps, picture };
}
