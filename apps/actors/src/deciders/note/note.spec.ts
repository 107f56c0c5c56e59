import { DEFAULT_LIMITS } from '#settings';
import { ACTOR_KINDS } from '../../actor-kinds.js';
import { fact, given } from '../../actor/decider-scenario.js';

const CREATED = {
  order: fact('OrderCreated', { orderNumber: 'O1', currencyCode: 'SEK', taxIncluded: true }),
  ticket: fact('TicketCreated', { ticketNumber: 'T1', typeKey: 'repair' }),
};
const added = (noteId) => fact('NoteAdded', { noteId, text: 'Ring first' });
const deleted = (noteId) => fact('NoteDeleted', { noteId });
const add = (noteId?) => ({ type: 'addNote', noteId, text: 'Ring first' });
const remove = (noteId) => ({ type: 'deleteNote', noteId });

describe.each([
  ['order', { order_id: 'actor', ticket_id: null }, 'OrderCancelled'],
  ['ticket', { order_id: null, ticket_id: 'actor' }, 'TicketRejected'],
])('the notes of one %s', (type, ownerColumns, closing) => {
  const actor = (events = [], context = {}) => given(ACTOR_KINDS[type], [CREATED[type], ...events], context);

  test('are added under a chosen id or a new one, and deleted', () => {
    expect(actor().when(add('a'))).toEqual([added('a')]);
    expect(actor().when(add())).toEqual([added('new-id')]);
    expect(actor([added('a')]).when(remove('a'))).toEqual([deleted('a')]);
  });

  test('can be added after it is closed', () => {
    expect(actor([fact(closing)]).when(add('a'))).toEqual([added('a')]);
  });

  test('refuse an id that is taken or unknown, and one note too many', () => {
    expect(actor([added('a')]).when(add('a'))).toBe('DUPLICATE_ID');
    expect(actor([added('a'), deleted('a')]).when(remove('a'))).toBe('NOT_FOUND');
    const limits = { ...DEFAULT_LIMITS, actorParts: 1 };
    expect(actor([added('a')], { limits }).when(add())).toBe('LIMIT_EXCEEDED');
  });

  test('make rows with their place, their owner and its channel', () => {
    const events = [added('a'), added('b'), deleted('a'), fact('ChannelKeySet', { channelKey: 'web' })];
    expect(actor(events).rowsOf('notes')).toMatchObject([
      { id: 'b', ordinal: 2, text: 'Ring first', channel_key: 'web', ...ownerColumns },
    ]);
  });
});
