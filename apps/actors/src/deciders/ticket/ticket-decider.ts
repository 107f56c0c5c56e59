import type { ActorDecider } from '../../actor/decider.js';
import type { Fact } from '../../actor/decision.js';
import { TellingRefusal } from '../../actor/telling-refusal.js';
import { decideTypedActor } from '../typed/decide-typed-actor.js';
import { definitionOf } from '../typed/type-definitions.js';
import {
  evolveTypedActor,
  newTypedActor,
  type TypedActor,
  type TypedActorEvent,
  type TypedActorTerms,
} from '../typed/typed-actor.js';
import { typedEventSources, typedExtras } from '../typed/typed-extras.js';

interface Ticket extends TypedActor {
  ticketState: 'open' | 'completed' | 'rejected';
  closedAt: string | null;
}

type TicketCreated = Fact<'TicketCreated', TypedActorTerms & { ticketNumber: string }>;
type TicketEvent = TypedActorEvent | Fact<'TicketCompleted'> | Fact<'TicketRejected'>;

export const ticketDecider: ActorDecider<'ticket', Ticket, TicketCreated, TicketEvent> = {
  ...typedExtras('ticket'),
  create({ typeKey, externalReference = null }, ticketNumber, context) {
    definitionOf('ticket', typeKey, context);
    return { type: 'TicketCreated', v: 1, ticketNumber, typeKey, externalReference };
  },

  decide(ticket, instruction, context) {
    if (instruction.type !== 'complete' && instruction.type !== 'reject') {
      return decideTypedActor('ticket', ticket, instruction, context);
    }
    if (ticket.ticketState !== 'open') {
      throw new TellingRefusal('INVALID_MESSAGE_BODY', `The ticket is already ${ticket.ticketState}`, {
        field: 'ticketState',
        instead: 'The state of the ticket does not allow this',
      });
    }
    return [{ type: instruction.type === 'complete' ? 'TicketCompleted' : 'TicketRejected', v: 1 }];
  },

  start: (created, { at }) => ({
    ...newTypedActor(created.ticketNumber, created, at),
    ticketState: 'open',
    closedAt: null,
  }),

  evolve(ticket, event, moment) {
    if (event.type !== 'TicketCompleted' && event.type !== 'TicketRejected') {
      return evolveTypedActor(ticket, event, moment);
    }
    ticket.ticketState = event.type === 'TicketCompleted' ? 'completed' : 'rejected';
    ticket.closedAt = moment.at;
  },

  eventSources: {
    ...typedEventSources('ticket'),
    TicketCreated: {},
    TicketCompleted: { typeTells: 'ticketState' },
    TicketRejected: { typeTells: 'ticketState' },
  },

  columns: (ticket) => ({
    type_key: ticket.typeKey,
    external_reference: ticket.externalReference,
    ticket_state: ticket.ticketState,
    closed_at: ticket.closedAt,
  }),
};
