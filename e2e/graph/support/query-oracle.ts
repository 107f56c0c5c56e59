import * as fc from 'fast-check';
import { AMOUNTS, CHANNELS, DESCRIPTIONS, INSTANTS, NAMES, NOTES, TAGS } from './sample-orders.js';

// Each generated filter and ordering is its text together with the plain function that it should mean.

export const ORDER_VALUES = {
  createdAt: INSTANTS,
  channelKey: CHANNELS,
  customerNumber: ['C1', 'C10', 'c2'],
  orderState: ['pending', 'confirmed'],
  orderTotal: AMOUNTS,
  'invoiceAddress.name': NAMES,
  weight: AMOUNTS,
  due: INSTANTS,
  note: NOTES,
  grade: ['A', 'B'],
};
export const LINE_VALUES = {
  description: DESCRIPTIONS,
  quantity: AMOUNTS,
  productNumber: ['ZZ9', 'AB-1234-XL'],
};

const literal = (value) => (typeof value === 'string' ? `'${value.replaceAll("'", "''")}'` : String(value));
const comparable = (value) => (INSTANTS.includes(value) ? INSTANTS.indexOf(value) : value);

export function compare(left, right) {
  const [a, b] = [comparable(left), comparable(right)];
  return typeof a === 'string' ? Buffer.compare(Buffer.from(a), Buffer.from(b)) : a - b;
}

const TESTS = {
  '==': (value, given) => value === given,
  '!=': (value, given) => value !== given,
  '<': (value, given) => value !== null && compare(value, given) < 0,
  '<=': (value, given) => value !== null && compare(value, given) <= 0,
  '>': (value, given) => value !== null && compare(value, given) > 0,
  '>=': (value, given) => value !== null && compare(value, given) >= 0,
  contains: (value, given) => value !== null && value.toLowerCase().includes(given.toLowerCase()),
  startsWith: (value, given) => value !== null && value.toLowerCase().startsWith(given.toLowerCase()),
  endsWith: (value, given) => value !== null && value.toLowerCase().endsWith(given.toLowerCase()),
  in: (value, given) => given.includes(value),
  anyof: (value, given) => value !== null && given.some((member) => value.includes(member)),
  allof: (value, given) => value !== null && given.every((member) => value.includes(member)),
};

function comparison(field, operators, given) {
  return fc.tuple(fc.constantFrom(...operators), given).map(([operator, value]) => ({
    text: `${field} ${operator} ${Array.isArray(value) ? `[${value.map(literal).join(', ')}]` : literal(value)}`,
    test: (node) => TESTS[operator](node[field], value),
  }));
}

function comparisonsOn([field, values]) {
  const pieces = fc.constantFrom('N L', 'éva', 'MÜL', '%', '_', "'", 'c1', 'E', '');
  const isText = typeof values[0] === 'string' && values !== INSTANTS;
  return [
    comparison(field, ['==', '!='], fc.constantFrom(null, ...values)),
    comparison(field, ['<', '<=', '>', '>='], fc.constantFrom(...values)),
    comparison(field, ['in'], fc.subarray([null, ...values])),
    ...(isText ? [comparison(field, ['contains', 'startsWith', 'endsWith'], pieces)] : []),
  ];
}

export function filters(valuesByField, further = []) {
  const joined = (tie, word, method) =>
    fc.tuple(tie('filter'), tie('filter')).map((parts) => ({
      text: `(${parts.map(({ text }) => text).join(` ${word} `)})`,
      test: (node) => parts[method](({ test }) => test(node)),
    }));
  const { filter } = fc.letrec((tie) => ({
    filter: fc.oneof(
      { maxDepth: 2 },
      fc.oneof(...Object.entries(valuesByField).flatMap(comparisonsOn), ...further),
      tie('filter').map(({ text, test }) => ({ text: `not ${text}`, test: (node) => !test(node) })),
      joined(tie, 'and', 'every'),
      joined(tie, 'or', 'some'),
    ),
  }));
  return fc.oneof(
    { weight: 4, arbitrary: filter },
    { weight: 1, arbitrary: fc.constant({ test: () => true }) },
  );
}

export const orderFilters = filters(ORDER_VALUES, [
  comparison('tags', ['anyof', 'allof'], fc.subarray(TAGS)),
  comparison('labels', ['anyof', 'allof'], fc.subarray(['gift', 'rush', NOTES[0], NOTES[1]])),
  comparison('urgent', ['==', '!='], fc.constantFrom(null, true, false)),
]);

/** Nulls last, then the primary key in the direction of the last field. */
export function ordering(keys, primaryKey) {
  const all = [...keys, [primaryKey, keys.at(-1)[1]]];
  const byKeys = (left, right) => {
    for (const [field, direction] of all) {
      const [a, b] = [left[field], right[field]];
      const order =
        a === null || b === null
          ? (a === null) - (b === null)
          : compare(a, b) * (direction === 'desc' ? -1 : 1);
      if (order !== 0) return order;
    }
    return 0;
  };
  return { text: keys.map((key) => key.join(' ')).join(', '), sort: (nodes) => nodes.toSorted(byKeys) };
}

export function orderings(fields, primaryKey) {
  const key = fc.tuple(fc.constantFrom(...fields), fc.constantFrom('asc', 'desc'));
  return fc.array(key, { minLength: 1, maxLength: 3 }).map((keys) => ordering(keys, primaryKey));
}

/** Reads every page forwards, and checks that reading back from the end gives the same nodes. */
export async function pageBothWays(fetchPage, limit) {
  const forwards = [];
  let page = await fetchPage({ limit });
  const { totalCount } = page;
  forwards.push(...page.nodes);
  while (page.hasMore) {
    expect(page.nodes).toHaveLength(limit);
    page = await fetchPage({ limit, after: page.lastCursor });
    expect(page.totalCount).toBe(totalCount);
    forwards.push(...page.nodes);
  }

  const backwards = [...page.nodes];
  for (let hasMore = forwards.length > 0; hasMore; hasMore = page.hasMore) {
    page = await fetchPage({ limit, before: page.firstCursor });
    backwards.unshift(...page.nodes);
  }
  expect(backwards).toEqual(forwards);
  expect(totalCount).toBe(forwards.length);
  return forwards;
}
