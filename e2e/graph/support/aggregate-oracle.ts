import Big from 'big.js';
import * as fc from 'fast-check';
import { DateTime } from 'luxon';
import { compare } from './query-oracle.js';

export const ZONES = [
  undefined,
  'Europe/London',
  'America/Los_Angeles',
  'Pacific/Kiritimati',
  'Asia/Calcutta',
];
export const CURRENCIES = ['SEK', 'EUR'];

export const PERIOD_FORMATS = {
  hour: "yyyy-MM-dd'T'HH':00'ZZ",
  day: 'yyyy-MM-dd',
  week: "kkkk-'W'WW",
  month: 'yyyy-MM',
  quarter: "yyyy-'Q'q",
  year: 'yyyy',
};

export const periodOf = (instant, unit, zone = 'UTC') =>
  DateTime.fromISO(instant, { zone }).toFormat(PERIOD_FORMATS[unit]);

const periods = (field) => Object.keys(PERIOD_FORMATS).map((unit) => `${field}.${unit}`);
const ORDER_KEYS = ['channelKey', 'customerNumber', 'currencyCode', 'invoiceAddress.name', 'tags', 'labels'];
const PATHS = {
  order: {
    keys: [...ORDER_KEYS, 'urgent', 'weight', 'note', 'due.day', ...periods('createdAt')],
    numbers: ['orderTotal', 'weight'],
    others: ['createdAt', 'due', 'customerNumber', 'orderId'],
    lists: ['tags', 'labels'],
  },
  orderLine: {
    keys: ['description', 'quantity', 'delivery.deliveryAddress.name', 'order.createdAt.month', 'order.tags'],
    numbers: ['quantity', 'unitPrice', 'order.orderTotal'],
    others: ['description', 'order.customerNumber'],
    lists: ['order.labels'],
  },
};
const AMOUNT = /(orderTotal|unitPrice)$/;

const Decimal = Big();
Decimal.DP = 12;
const total = (values) => values.reduce((sum, value) => sum.plus(value), new Decimal(0));
const MEASURES = {
  sum: (values) => (values.length > 0 ? total(values).toNumber() : null),
  avg: (values) => (values.length > 0 ? total(values).div(values.length).toNumber() : null),
  min: (values) => values.toSorted(compare)[0] ?? null,
  max: (values) => values.toSorted(compare).at(-1) ?? null,
  distinct: (values) => new Set(values.flat()).size,
};

/** One to three random aggregates over nodes of this type. */
export function aggregatesOf(type) {
  const { keys, numbers, others, lists } = PATHS[type];
  const some = (paths, maxLength = 2) => fc.shuffledSubarray(paths, { maxLength });
  const asked = fc.record(
    {
      by: some(keys, 3),
      sum: some(numbers),
      avg: some(numbers),
      min: some([...numbers, ...others]),
      max: some([...numbers, ...others]),
      distinct: some([...numbers, ...others, ...lists]),
      limit: fc.nat(6),
    },
    { requiredKeys: ['by'] },
  );
  const aggregate = fc
    .tuple(asked, fc.nat(8), fc.constantFrom('asc', 'desc'))
    .map(([drawn, at, direction]) => {
      const measures = Object.keys(MEASURES).flatMap(
        (name) => drawn[name]?.map((path) => `${name}.${path}`) ?? [],
      );
      const name = ['count', ...drawn.by, ...measures][at];
      return { ...drawn, orderBy: name && `${name} ${direction}` };
    });
  return fc.dictionary(fc.constantFrom('a', 'b', `it's "c"`), aggregate, { minKeys: 1 });
}

/** The lines of the orders, each with the nodes that its single edges lead to. */
export const linesOf = (orders) =>
  orders.flatMap((order) =>
    order.deliveries.flatMap((delivery) => delivery.orderLines.map((line) => ({ ...line, order, delivery }))),
  );

/** What the aggregates should give over these nodes, for a caller with the rights `may`. */
export function expectedAggregates(aggregates, type, nodes, { may, timeZone }) {
  function valueAt(nodeType, node, path) {
    const [head, ...rest] = path.split('.');
    if (nodeType === 'orderLine' && rest.length > 0)
      return may(head, node[head], 'query') ? valueAt(head, node[head], rest.join('.')) : null;
    if (rest[0] in PERIOD_FORMATS) {
      const instant = valueAt(nodeType, node, head);
      return instant && periodOf(instant, rest[0], timeZone);
    }
    return may(nodeType, node, `field:${path.replace('.', ':')}`) ? node[path] : null;
  }
  const read = (node, path) =>
    valueAt(type, node, type === 'orderLine' && path === 'currencyCode' ? 'order.currencyCode' : path);
  return Object.fromEntries(
    Object.entries(aggregates).map(([name, each]) => [name, groupsOf(each, nodes, read)]),
  );
}

function groupsOf({ by, orderBy, limit = 100, ...asked }, nodes, read) {
  const hasAmount = Object.values(asked).some((paths) => paths.some((path) => AMOUNT.test(path)));
  const keys = [...new Set([...by, ...(hasAmount ? ['currencyCode'] : [])])];
  const memberships = nodes.flatMap((node) =>
    keys
      .reduce(
        (found, path) =>
          found.flatMap((key) => [read(node, path)].flat().map((value) => ({ ...key, [path]: value }))),
        [{}],
      )
      .map((key) => ({ key, node })),
  );
  const groupOf = (key, members) => {
    const group = { key, count: members.length };
    for (const [measure, paths] of Object.entries(asked)) {
      for (const path of paths) {
        const values =
          AMOUNT.test(path) && key.currencyCode === null ? [] : members.map((node) => read(node, path));
        (group[measure] ??= {})[path] = MEASURES[measure](values.filter((value) => value !== null));
      }
    }
    return group;
  };
  const groups = [...Map.groupBy(memberships, ({ key }) => JSON.stringify(key)).values()].map((members) =>
    groupOf(
      members[0].key,
      members.map(({ node }) => node),
    ),
  );
  if (by.length === 0 && groups.length === 0)
    groups.push(groupOf(hasAmount ? { currencyCode: null } : {}, []));

  const partOf = (group, name) =>
    name === 'count'
      ? group.count
      : name in group.key
        ? group.key[name]
        : group[name.split('.')[0]][name.replace(/^\w+\./, '')];
  const terms = [...(orderBy ? [orderBy.split(' ')] : []), ...keys.map((name) => [name])];
  groups.sort((left, right) => {
    for (const [name, direction] of terms) {
      const [a, b] = [partOf(left, name), partOf(right, name)];
      const order =
        a === null || b === null
          ? (a === null) - (b === null)
          : compare(a, b) * (direction === 'desc' ? -1 : 1);
      if (order !== 0) return order;
    }
    return 0;
  });
  return { groups: groups.slice(0, limit), hasMore: groups.length > limit };
}
