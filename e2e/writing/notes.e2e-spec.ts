import { OrdnaClient } from '#client';
import { apply, bodyOf, create, createOrder, rewind, setChannel, startOrdna } from '#testing';
import { randomUUID } from 'node:crypto';
import { change, countOf, define, give, PORTAL, send } from '../access/shop.js';
import { historyOf, idOf, nodesOf, outcomeOf, times, waitForSignal } from './reading.js';

const SETS = { order: 'orders', ticket: 'repairs' };

let ordna, owner, user;
beforeAll(async () => {
  ordna = await startOrdna();
  owner = ordna.owner;
  await define(owner, { 'actors/ticket/types/repair': { graphSetName: 'repairs' } });
  user = await ordna.userWith([]);
});
afterAll(() => ordna?.stop());

const addNote = (text, noteId?) => ({ type: 'addNote', text, noteId });
const deleteNote = (noteId) => ({ type: 'deleteNote', noteId });
const creation = (type, ...commands) =>
  type === 'order' ? createOrder(undefined, ...commands) : create({ typeKey: 'repair' }, ...commands);
const add = async (type, ...commands) => idOf(await owner.actor(type, 'new', [creation(type, ...commands)]));
const as = (acl, accessAttributes = {}, roles = []) => give(ordna, user, { acl, accessAttributes, roles });
const graphql = async (query) => bodyOf(await owner.post('/graphql', { query }));
const noteEvents = (history) =>
  history.flatMap(({ events }) => events).filter(({ type }) => type.startsWith('Note'));

describe.each(['order', 'ticket'])('the notes of one %s', (type) => {
  const [set, idField] = [SETS[type], `${type}Id`];
  const other = type === 'order' ? 'ticket' : 'order';

  async function notesOf(id, fields) {
    const navigate = [{ edge: 'notes', node: { fields } }];
    return (await nodesOf(owner, set, `${idField} == ${id}`, [], navigate))[0].notes.nodes;
  }
  const textsOf = async (id) => (await notesOf(id, ['text'])).map(({ text }) => text);

  async function search(client, phrase) {
    const node = { fields: [idField, 'phraseMatches'] };
    return (await client.graph([{ edge: set, phrase, phraseFields: '*', node }]))[set].nodes;
  }

  test('are listed in the order of their adding, until they are deleted', async () => {
    const noteId = randomUUID();
    const id = await add(type, addNote('One'), addNote('Two', noteId));
    await change(owner, type, id, addNote('Three'));
    expect(await textsOf(id)).toEqual(['One', 'Two', 'Three']);
    await change(owner, type, id, deleteNote(noteId));
    expect(await textsOf(id)).toEqual(['One', 'Three']);
    expect(outcomeOf(await send(owner, type, id, apply(deleteNote(noteId))))).toBe('404 NOT_FOUND');
  });

  test('name their writer, and take neither another name nor an empty text', async () => {
    const id = await add(type, addNote('First'));
    const ownerId = (await historyOf(owner, type, id))[0].identityId;
    await as(['actors']);
    await change(user, type, id, addNote('Second'));
    for (const command of [{ ...addNote('Forged'), identityId: ownerId }, addNote('')])
      expect((await send(user, type, id, apply(command))).status).toBe(400);
    expect(await notesOf(id, ['identityId'])).toEqual([{ identityId: ownerId }, { identityId: user.id }]);
  });

  test('have edges both ways, in JSON and in GraphQL', async () => {
    const noteId = randomUUID();
    const id = await add(type, addNote('Both ways', noteId));
    const note = { text: 'Both ways', [type]: { [idField]: id }, [other]: null };
    const navigate = [type, other].map((edge) => ({ edge, node: { fields: [`${edge}Id`] } }));
    expect(await nodesOf(owner, 'notes', `noteId == ${noteId}`, ['text'], navigate)).toEqual([note]);
    const { data } = await graphql(`{
      ${set}(filter: "${idField} == ${id}") {
        nodes { notes { nodes { text order { orderId } ticket { ticketId } } } }
      }
    }`);
    expect(data[set].nodes).toEqual([{ notes: { nodes: [note] } }]);
  });

  test('lead a search to it, until they are deleted', async () => {
    const nodeId = randomUUID();
    const id = await add(type);
    await change(owner, type, id, addNote('Mind the parrot', nodeId));
    const match = { path: 'notes', nodeId, field: 'text', value: 'Mind the parrot', ranges: [[9, 15]] };
    expect(await search(owner, 'parrot')).toEqual([{ [idField]: id, phraseMatches: [match] }]);
    await change(owner, type, id, deleteNote(nodeId));
    expect(await search(owner, 'parrot')).toEqual([]);
    expect(bodyOf(await owner.post(`/resources/graph/${type}/search/verify`, {})).differences).toEqual([]);
  });

  test('are seen in its channel alone, and move with it', async () => {
    const [here, there] = [`${type}-here`, `${type}-there`];
    const first = await add(type, setChannel(here), addNote('Walrus one'));
    const second = await add(type, addNote('Walrus two'), setChannel(there));
    await as(['channelKey@graph'], { channelKey: [here] });
    const seen = async () => [
      await nodesOf(user, 'notes', undefined, ['text']),
      (await search(user, 'walrus')).map((node) => node[idField]),
    ];
    expect(await seen()).toEqual([[{ text: 'Walrus one' }], [first]]);
    await change(owner, type, first, setChannel(there));
    await change(owner, type, second, setChannel(here));
    user.position = owner.position;
    expect(await seen()).toEqual([[{ text: 'Walrus two' }], [second]]);
  });

  test('give no hit and no event to a caller without graph/note', async () => {
    const id = await add(type);
    await change(owner, type, id, addNote('Secret otter'));
    await as([`graph/${type}`, 'actors']);
    expect(await search(user, 'otter')).toEqual([]);
    // A checkpoint still says who changed the actor, but not that the change was a note.
    const [created, noted] = await historyOf(owner, type, id);
    expect(await historyOf(user, type, id)).toEqual([created, { ...noted, events: [] }]);

    await as([`graph/${type}`, 'graph/note', 'actors']);
    expect(await search(user, 'otter')).toHaveLength(1);
    expect(await historyOf(user, type, id)).toEqual([created, noted]);
  });

  test('come back by a rewind with their writer, and later ones go', async () => {
    const noteId = randomUUID();
    const id = await add(type, addNote('Early heron', noteId));
    const fields = ['noteId', 'text', 'identityId', 'createdAt'];
    const before = await notesOf(id, fields);
    await change(owner, type, id, deleteNote(noteId), addNote('Late stork'));
    await as(['actors']);
    await user.actor(type, id, [rewind((await historyOf(owner, type, id))[0])]);
    owner.position = user.position;
    expect(await notesOf(id, fields)).toEqual(before);
    expect([(await search(owner, 'heron')).length, (await search(owner, 'stork')).length]).toEqual([1, 0]);
  });

  test('go when it is deleted', async () => {
    const noteId = randomUUID();
    const id = await add(type, addNote('Soon gone', noteId));
    await owner.actor(type, id, [{ type: 'delete' }]);
    expect(await countOf(owner, 'notes', { filter: `noteId == ${noteId}` })).toBe(0);
  });

  test(`cannot be taken or deleted by any ${other}, nor taken back from one`, async () => {
    const noteId = randomUUID();
    const [id, otherId] = [await add(type, addNote('Mine', noteId)), await add(other)];
    const outcome = async (command) => outcomeOf(await send(owner, other, otherId, apply(command)));
    expect(await outcome(addNote('Yours', noteId))).toBe('409 DUPLICATE_ID');
    expect(await outcome(deleteNote(noteId))).toBe('404 NOT_FOUND');
    expect(await textsOf(id)).toEqual(['Mine']);

    await change(owner, type, id, deleteNote(noteId));
    expect(await outcome(addNote('Yours', noteId))).toBe(200);
    const [first] = await historyOf(owner, type, id);
    expect(outcomeOf(await send(owner, type, id, rewind(first)))).toBe('409 DUPLICATE_ID');
  });

  test(`stay in its history for a caller who is confined by a field of the ${other}`, async () => {
    const noteId = randomUUID();
    const id = await add(type, addNote('Kept'), addNote('Dropped', noteId), deleteNote(noteId));
    await as([], other === 'order' ? { customerNumber: ['C1'] } : { ticketState: ['open'] }, [PORTAL]);
    expect(noteEvents(await historyOf(user, type, id))).toEqual(noteEvents(await historyOf(owner, type, id)));
  });
});

test('of orders and tickets that race for the id of a note, one wins', async () => {
  const note = addNote('Race', randomUUID());
  const answers = await times(4, (index) => {
    const type = index % 2 ? 'order' : 'ticket';
    return send(owner, type, 'new', creation(type, note));
  });
  expect(answers.map(outcomeOf).sort()).toEqual([200, ...Array(3).fill('409 DUPLICATE_ID')]);
});

test('a replay refills an emptied table of notes', async () => {
  for (const type of ['order', 'ticket']) await add(type, setChannel('WEB'), addNote('Replayed'));
  const rows = () => ordna.database.query('select to_jsonb(notes)::text from notes order by id');
  const before = await rows();
  await ordna.database.query('truncate notes');
  const { replayId } = bodyOf(await owner.post('/resources/replay'));
  await waitForSignal(owner, 'graph/replay', { replayId, state: 'done' });
  expect(await rows()).toEqual(before);
});

test('the client writes and reads a note', async () => {
  const client = new OrdnaClient({ url: ordna.url, token: ordna.credentials.token });
  const { id } = await client.actors.send('order', 'new', [creation('order', addNote('From the client'))]);
  const navigate = [{ edge: 'notes', node: { fields: ['text'] } }];
  const page = await client.graph.page({ edge: 'orders', filter: `orderId == ${id}`, node: { navigate } });
  expect(page.nodes[0].notes.nodes).toEqual([{ text: 'From the client' }]);
});

// Last, since it takes the names away from the built-in node.
describe('a store that has its own `notes`', () => {
  let orderId, claimId;
  const itemId = randomUUID();
  beforeAll(async () => {
    await define(owner, {
      'actors/ticket/types/claim': {
        graphSetName: 'claims',
        items: { remark: { graphSetName: 'notes', edgeName: 'notes' } },
      },
      'graph/order/edges/notes': {
        field: 'orderNumber',
        relatedSet: 'claims',
        relatedField: 'externalReference',
        cardinality: 'many',
      },
    });
    orderId = idOf(await owner.actor('order', 'new', [createOrder('OWN', addNote('Built-in badger'))]));
    const item = { type: 'createItem', itemTypeKey: 'remark', itemId };
    const claim = create({ typeKey: 'claim', externalReference: 'OWN' }, item);
    claimId = idOf(await owner.actor('ticket', 'new', [claim]));
  });

  test('keeps its set and its edges, in JSON and in GraphQL', async () => {
    const items = [{ ticketItemId: itemId }];
    expect(await nodesOf(owner, 'notes', undefined, ['ticketItemId'])).toEqual(items);
    const { data } = await graphql(`
      {
        orders(filter: "orderNumber == 'OWN'") {
          nodes {
            notes {
              nodes {
                ticketId
                notes {
                  nodes {
                    ticketItemId
                  }
                }
              }
            }
          }
        }
      }
    `);
    expect(data.orders.nodes).toEqual([
      { notes: { nodes: [{ ticketId: claimId, notes: { nodes: items } }] } },
    ]);
  });

  test('has the built-in ones as `_notes`, and searches them where it has left the edge alone', async () => {
    const navigate = [{ edge: 'order', node: { fields: ['orderId'] } }];
    expect(await nodesOf(owner, '_notes', "text == 'Built-in badger'", [], navigate)).toEqual([
      { order: { orderId } },
    ]);
    await add('ticket', addNote('Another badger'));
    const found = (set, phrase) => countOf(owner, set, { phrase, phraseFields: '*' });
    expect(await found('repairs', 'badger')).toBe(1);
    expect(await found('claims', 'own')).toBe(1);
    expect(await found('orders', 'badger')).toBe(0);
    expect(await found('orders', 'own')).toBe(1);
  });
});
