import type { Decider, Fact } from '../actor/decider.js';
import { TellingRefusal } from '../actor/telling-refusal.js';
import { decideTypedActor } from './decide-typed-actor.js';
import { definitionOf } from './type-definitions.js';
import {
  evolveTypedActor,
  newTypedActor,
  type TypedActor,
  type TypedActorEvent,
  type TypedActorTerms,
} from './typed-actor.js';

export interface Ticket extends TypedActor {
  ticketState: 'open' | 'completed' | 'rejected';
  closedAt: string | null;
}

export type TicketCreated = Fact<'TicketCreated', TypedActorTerms & { ticketNumber: string }>;
export type TicketEvent = TypedActorEvent | Fact<'TicketCompleted'> | Fact<'TicketRejected'>;

export const ticketDecider: Decider<'ticket', Ticket, TicketCreated, TicketEvent> = {
  create({ typeKey, externalReference = null }, ticketNumber, surroundings) {
    definitionOf('ticket', typeKey, surroundings);
    return { type: 'TicketCreated', v: 1, ticketNumber, typeKey, externalReference };
  },

  decide(ticket, instruction, surroundings) {
    if (instruction.type !== 'complete' && instruction.type !== 'reject') {
      return decideTypedActor('ticket', ticket, instruction, surroundings);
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

  partsOf: (ticket) => [ticket.items],
};
