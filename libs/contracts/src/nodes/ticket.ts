import { declareNode, message, noBody } from './declaration.js';
import { TYPED_ACTOR_COMMANDS, TYPED_ACTOR_CREATION } from './typed-actor.js';

export const ticket = declareNode({
  set: 'tickets',
  fields: {
    ticketNumber: 'text',
    typeKey: 'text',
    ticketState: ['open', 'completed', 'rejected'],
    channelKey: 'text?',
    externalReference: 'text?',
    closedAt: 'instant?',
    erasedAt: 'instant?',
    tags: '[text]',
    dynamic: 'dynamic',
  },
  yields: ['erasedAt'],
  erases: ['dynamic'],
  indexes: [['ticketState', 'createdAt'], ['lastModified']],
  search: { fields: { ticketNumber: 'keyword', externalReference: 'keyword' } },
  listColumns: ['ticketNumber', 'typeKey', 'ticketState'],
  actor: {
    numberPrefix: 'T',
    create: TYPED_ACTOR_CREATION,
    messages: [message('complete', noBody), message('reject', noBody)],
  },
  commands: TYPED_ACTOR_COMMANDS,
});
