import { ACTOR_KINDS } from '../../actor-kinds.js';
import { fact, given } from '../../actor/decider-scenario.js';

const { asset: assetKind, ticket: ticketKind } = ACTOR_KINDS;
const definition = {
  items: { part: {} },
  relations: { order: { node: 'order', cardinality: 'single' }, skus: { node: 'sku', cardinality: 'many' } },
};
const typedActors = new Map([
  ['asset.kit', definition],
  ['ticket.kit', definition],
]);
const actorOf =
  (kind) =>
  (...events) =>
    given(kind, [fact('Created', { typeKey: 'kit' }), ...events], { typedActors });

describe.each([assetKind, ticketKind])('$type', (kind) => {
  const actor = actorOf(kind);
  const item = fact('ItemCreated', { itemId: 'i', itemTypeKey: 'part' });
  const relation = (type, relationKey, nodeId) => fact(type, { relationKey, nodeId });

  test('is only created with a defined type', () => {
    const create = () => kind.decider.create({ typeKey: 'kid' }, 'N1', { typedActors });
    expect(create).toThrow("Did you mean 'kit'?");
  });

  test('takes items of its own item types', () => {
    const command = { type: 'createItem', itemTypeKey: 'part', itemId: 'i' };
    expect(actor().when(command)).toEqual([item]);
    expect(actor(item).when(command)).toBe('DUPLICATE_ID');
    expect(actor().when({ ...command, itemTypeKey: 'constructor' })).toBe('UNDEFINED_ITEM_TYPE');
  });

  test('finds an item by either name of its id', () => {
    const change = { itemId: 'i', fields: { a: 1 } };
    expect(actor(item).when({ type: 'setItemDynamicFields', ...change })).toEqual([
      fact('ItemDynamicFieldsSet', change),
    ]);
    expect(actor(item).when({ type: 'deleteItem', [`${kind.type}ItemId`]: 'i' })).toEqual([
      fact('ItemDeleted', { itemId: 'i' }),
    ]);
    expect(actor(item).when({ type: 'deleteItem' })).toBe('INVALID_COMMAND');
    expect(actor().when({ type: 'deleteItem', itemId: 'i' })).toBe('NOT_FOUND');
  });

  test('replaces a single relation and adds to a many-relation', () => {
    const related = actor(
      relation('RelationCreated', 'order', 'a'),
      relation('RelationCreated', 'skus', 'a'),
    );
    const create = (relationKey, nodeId) => related.when({ type: 'createRelation', relationKey, nodeId });
    expect(create('order', 'b')).toEqual([
      relation('RelationDeleted', 'order', 'a'),
      relation('RelationCreated', 'order', 'b'),
    ]);
    expect(create('skus', 'b')).toEqual([relation('RelationCreated', 'skus', 'b')]);
    expect(create('skus', 'a')).toEqual([]);
    expect(create('other', 'a')).toBe('UNDEFINED_RELATION');
    expect(related.when({ type: 'deleteRelation', relationKey: 'skus', nodeId: 'a' })).toEqual([
      relation('RelationDeleted', 'skus', 'a'),
    ]);
  });
});

test.each([
  ['complete', 'TicketCompleted', 'completed'],
  ['reject', 'TicketRejected', 'rejected'],
])('a ticket takes %s while it is open', (type, event, state) => {
  const ticket = actorOf(ticketKind);
  expect(ticket().when({ type })).toEqual([fact(event)]);
  expect(ticket(fact(event)).row).toMatchObject({ ticket_state: state, closed_at: expect.any(String) });
  expect(ticket(fact(event)).when({ type })).toBe('INVALID_MESSAGE_BODY');
});
