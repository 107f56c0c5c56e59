import type { ActorCommand, BatchEntry } from '#client';
import { v7 as uuid } from 'uuid';
import type { Random } from './random.js';

export const TICKET_TYPE = {
  key: 'case',
  definition: {
    graphSetName: 'cases',
    defaultNumberPrefix: 'CASE',
    relations: { order: { node: 'order', cardinality: 'single' } },
  },
};

const NOTES = [
  'Asked us to leave the parcel with a neighbour.',
  'Called about the delivery time. Promised it within the week.',
  'Wants the invoice by e-mail as well.',
  'It is a present, so no prices in the box.',
];
const COMPLAINTS = [
  'One item arrived chipped. A photo is on its way.',
  'The parcel has not moved for five days.',
  'Wants to swap an item for another colour.',
  'Says that they were charged twice.',
];

interface Placed {
  orderId: string;
  orderNumber: string;
  channelKey: string;
  isRecent: boolean;
}

/** What support did about an order after it was placed. Each change is a step of its own in the history. */
export function aftercareOf(random: Random, { orderId, orderNumber, channelKey, isRecent }: Placed) {
  const share = isRecent ? 3 : 1;
  const steps: ActorCommand<'order'>[] = [];
  if (random.chance(0.05 * share))
    steps.push({ type: 'setInvoiceAddress', phone: null, careOf: 'Reception' });
  if (random.chance(0.1 * share)) steps.push({ type: 'addNote', noteId: uuid(), text: random.pick(NOTES) });
  if (random.chance(0.04 * share)) steps.push({ type: 'addTag', key: random.pick(['priority', 'fragile']) });
  const changes = steps.map((command): BatchEntry<'order'> => ({
    id: orderId,
    messages: [{ type: 'applyCommands', body: { commands: [command] } }],
  }));
  if (!random.chance(0.04 * share)) return { changes };

  const commands: ActorCommand<'ticket'>[] = [
    { type: 'setChannelKey', value: channelKey },
    { type: 'createRelation', relationKey: 'order', nodeId: orderId },
    { type: 'addNote', text: random.pick(COMPLAINTS) },
  ];
  const body = { typeKey: TICKET_TYPE.key, ticketNumber: `CASE-${orderNumber.slice(1)}`, commands };
  const ticket: BatchEntry<'ticket'> = {
    messages: [{ type: 'create', body }, ...(isRecent ? [] : [{ type: 'complete' } as const])],
  };
  return { changes, ticket };
}
