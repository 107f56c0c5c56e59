import { ApiError, ERASABLE_TYPES } from '#contracts';
import { DEFAULT_LIMITS } from '#settings';
import * as fc from 'fast-check';
import { ACTOR_KINDS } from '../actor-kinds.js';
import { actorAggregate } from '../actor/actor-aggregate.js';
import { redactCommit } from '../actor/erased-values.js';
import { CustomerMatch } from './customer-match.js';

const SECRET = 'SECRET';
const secret = fc.nat(3).map((number) => `${SECRET}${number}`);
const id = fc.constantFrom('a', 'b');
const fields = fc.dictionary(
  fc.oneof(secret, fc.constant('note')),
  fc.oneof(secret, fc.constant(null), fc.array(secret)),
  { maxKeys: 2 },
);
const address = { name: fc.option(secret), email: secret, countryCode: fc.constantFrom('SE', 'NO', null) };
const command = (type, shape = {}) => fc.record({ type: fc.constant(type), ...shape });
const constant = fc.constant;

const SHARED = [
  command('setDynamicFields', { fields }),
  command('addTag', { key: id }),
  command('rewind', { back: fc.nat(20) }),
  command('erase'),
];
const NOTES = [command('addNote', { noteId: id, text: secret }), command('deleteNote', { noteId: id })];
const ITEMS = [
  command('createItem', { itemId: id, itemTypeKey: constant('part'), dynamic: fields }),
  command('setItemDynamicFields', { itemId: id, fields }),
  command('deleteItem', { itemId: id }),
];
const COMMANDS = {
  order: [
    ...NOTES,
    command('setCustomerNumber', { value: fc.option(secret) }),
    command('setInvoiceAddress', address),
    command('createDelivery', { deliveryId: id, shippingPrice: fc.nat(9) }),
    command('setDeliveryAddress', { deliveryId: id, ...address }),
    command('setDeliveryDynamicFields', { deliveryId: id, fields }),
    command('createOrderLine', {
      deliveryId: id,
      orderLineId: id,
      productNumber: id,
      quantity: fc.nat(3),
      unitPrice: fc.nat(99),
      dynamic: fields,
    }),
    command('setOrderLineDynamicFields', { orderLineId: id, fields }),
    command('deleteOrderLine', { orderLineId: id }),
    command('createAdjustment', {
      adjustmentId: id,
      kind: constant('fee'),
      amount: fc.nat(9),
      dynamic: fields,
    }),
  ],
  payment: [command('charge', { body: fc.record({ amount: fc.nat(99) }) })],
  ticket: [...NOTES, ...ITEMS],
  asset: ITEMS,
};

const definition = { graphSetName: 'things', items: { part: {} } };
const context = {
  limits: DEFAULT_LIMITS,
  typedActors: new Map([
    ['ticket.thing', definition],
    ['asset.thing', definition],
  ]),
  newId: () => 'new',
  nextPartNumber: () => 'D1',
};

/** One event or a few to a commit, as the log would hold them. */
function foldAll(kind, commits) {
  const aggregate = actorAggregate(kind);
  const states = [null];
  for (const [at, events] of commits.entries()) {
    let state = structuredClone(states.at(-1));
    const commit = {
      streamId: 'x',
      version: at + 1,
      identityId: null,
      at: new Date(1e12 + at * 1000).toISOString().replace('Z', '001Z'),
    };
    for (const event of structuredClone(events))
      state = aggregate.evolve(state, event, {
        ...commit,
        pastState: structuredClone(states[event.toVersion]),
      });
    states.push(state);
  }
  return states.at(-1);
}

/** Runs commands as the write path does: an erasure rewrites the history before the next command. */
function historyOf(kind, commands) {
  let commits = [
    [kind.decider.create({ currencyCode: 'SEK', taxIncluded: true, typeKey: 'thing' }, 'N1', context)],
  ];
  for (const given of commands) {
    if (given.type === 'erase') {
      commits.push([{ type: 'Erased', v: 1 }]);
      const live = foldAll(kind, commits);
      commits = commits.map((events, at) => redactCommit(kind, { version: at + 1, events }, commits.length));
      expect(foldAll(kind, commits)).toEqual(live);
    } else if (given.type === 'rewind')
      commits.push([{ type: 'Rewound', v: 1, toVersion: 1 + (given.back % commits.length) }]);
    else {
      try {
        commits.push(kind.decider.decide(foldAll(kind, commits), given, context));
      } catch (error) {
        if (!(error instanceof ApiError)) throw error;
      }
    }
  }
  return commits;
}

test.each(ERASABLE_TYPES)(
  'the redacted history of any %s folds to its erased state, with the same books',
  (type) => {
    const kind = ACTOR_KINDS[type];
    const booksOf = (commits) =>
      actorAggregate(kind)
        .rows(foldAll(kind, commits), 'x')
        .filter(([{ name }]) => name !== 'notes')
        .flatMap(([, rows]) => rows)
        .map(
          ({
            dynamic,
            customer_number,
            invoice_address,
            delivery_address,
            last_modified,
            erased_at,
            ...row
          }) => ({
            ...row,
            country: (invoice_address ?? delivery_address)?.countryCode,
          }),
        );
    const commands = fc.array(fc.oneof(...SHARED, ...COMMANDS[type], ...COMMANDS[type]), {
      maxLength: 40,
      size: 'max',
    });
    const property = fc.property(commands, (given) => {
      const erased = historyOf(kind, [...given, { type: 'erase' }]);
      expect(JSON.stringify([erased, foldAll(kind, erased)])).not.toContain(SECRET);
      expect(booksOf(erased)).toEqual(booksOf(historyOf(kind, given)));
    });
    fc.assert(property, { seed: 18, numRuns: 60 });
  },
);

test('an event that no decider knows stops the erasure', () => {
  expect(() => redactCommit(ACTOR_KINDS.order, { version: 1, events: [{ type: 'Newer', v: 1 }] }, 2)).toThrow(
    'Newer',
  );
});

test.each([
  ['email', ' ANN.LEE@example.com ', 'named'],
  ['Billing E-Mail', 'ann.lee@example.com', 'named'],
  ['referrer', 'ann.lee@example.com', 'mentioned'],
  ['text', 'Write to <ann.lee@example.com>.', 'mentioned'],
  ['text', 'Write to ann.lee@example.com.', 'mentioned'],
  ['email', 'joann.lee@example.com', undefined],
  ['email', 'jo.ann.lee@example.com', undefined],
  ['email', 'ann.lee@example.com.au', undefined],
  ['email', 'annxlee@example.com', undefined],
])('under %s, %j is a match of the kind %s', (key, value, match) => {
  expect(new CustomerMatch({ email: 'ann.lee@example.com' }).ofValue('dynamic', { [key]: value })).toBe(
    match,
  );
});
