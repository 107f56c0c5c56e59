import * as fc from 'fast-check';
import { DateTime } from 'luxon';
import { randomUUID } from 'node:crypto';
import { create, setFields, startOrdna } from '#testing';
import { PERIOD_FORMATS, periodOf } from './support/aggregate-oracle.js';
import { pageBothWays } from './support/query-oracle.js';
import { defineFields, storeOrders } from './support/sample-orders.js';

/** Each is a zone, and a moment at which its clocks or the calendar do something unusual. */
const CHANGES = [
  ['Europe/London', '2024-03-31T01:00Z', 'a day of 23 hours'],
  ['CET', '2024-10-27T01:00Z', 'a day of 25 hours'],
  ['America/Sao_Paulo', '2018-11-04T03:00Z', 'no midnight'],
  ['America/Havana', '2023-11-05T05:00Z', 'two midnights'],
  ['America/St_Johns', '2006-10-29T02:31Z', 'a return to the day before'],
  ['Pacific/Apia', '2011-12-30T10:00Z', 'a skipped day'],
  ['Australia/Lord_Howe', '2024-04-06T15:00Z', 'half an hour back'],
  ['Asia/Kathmandu', '2020-12-31T18:15Z', 'a new year in week 53'],
  ['America/New_York', '2345-03-11T07:00Z', 'summer time in the far future'],
];
const MINUTES = [-1500, -1440, -1380, -61, -60, -1, 0, 1, 30, 59, 60, 1319, 1320, 1379, 1380, 1440];
const INSTANTS = CHANGES.flatMap(([, at]) =>
  MINUTES.map((minutes) => new Date(Date.parse(at) + minutes * 60_000).toISOString()),
);

/** In natural order. */
const NAMES =
  `0 007 9 999 1000 99999999999999999999999 100000000000000000000000 a Åsa B e é Éa eb f o Øre oz PROD-2
  prod-3 PROD-10 PROD-10a PROD-10b2 PROD-10b11 Straße strasze z ΝΙΚΟΣ νικοσα Яна`.split(/\s+/);
const nameAt = (at) => NAMES[(at * 7) % (NAMES.length + 1)] ?? null;
const orders = INSTANTS.map((due, at) => ({ orderId: randomUUID(), due, name: nameAt(at) }));

let ordna;
const query = async (navigation) => (await ordna.owner.graph([{ edge: 'orders', ...navigation }])).orders;

beforeAll(async () => {
  ordna = await startOrdna();
  const messagesOf = ({ due, name }) => [
    create({ currencyCode: 'SEK', taxIncluded: true }, setFields({ due, label: name }), {
      type: 'setCustomerNumber',
      value: name,
    }),
  ];
  await storeOrders(
    ordna.owner,
    orders.map((order) => ({ ...order, messages: messagesOf(order) })),
  );
  await defineFields(ordna.owner, { due: 'instant', label: 'text' });
});
afterAll(() => ordna?.stop());

describe('periods', () => {
  const UNITS = Object.keys(PERIOD_FORMATS);
  const during = async (period, timeZone, not = '') =>
    (
      await query({
        filter: `${not} due during '${period}'`,
        timeZone,
        limit: 1000,
        orderBy: 'due',
        node: { fields: ['due'] },
      })
    ).nodes.map(({ due }) => due);
  const inOrder = INSTANTS.toSorted();

  it.each(CHANGES)('in %s around %s, with %s, are those of the clocks there', async (timeZone, at) => {
    const aggregates = Object.fromEntries(UNITS.map((unit) => [unit, { by: [`due.${unit}`], limit: 1000 }]));
    aggregates.all = { distinct: ['due.hour'] };
    const answer = (await query({ timeZone, limit: 0, aggregates })).aggregates;
    expect(answer.all.groups[0].distinct['due.hour']).toBe(answer.hour.groups.length);
    for (const unit of UNITS) {
      const expected = Map.groupBy(inOrder, (instant) => periodOf(instant, unit, timeZone));
      expect(answer[unit].groups.map(({ key, count }) => [key[`due.${unit}`], count])).toEqual(
        [...expected].map(([key, { length }]) => [key, length]),
      );
    }
    for (const days of [-1, 0, 1]) {
      const day = DateTime.fromISO(at, { zone: 'utc' }).plus({ days }).toISODate();
      expect(await during(day, timeZone)).toEqual(
        inOrder.filter((instant) => periodOf(instant, 'day', timeZone) === day),
      );
    }
  });

  it('hold, after during, exactly the instants that are grouped under them', async () => {
    const zones = fc.constantFrom(undefined, ...CHANGES.map(([zone]) => zone));
    const drawn = [fc.constantFrom(...INSTANTS), fc.constantFrom(...UNITS.slice(1)), zones, fc.boolean()];
    const property = fc.asyncProperty(...drawn, async (instant, unit, zone, isNegated) => {
      const period = periodOf(instant, unit, zone);
      expect(await during(period, zone, isNegated ? 'not' : '')).toEqual(
        inOrder.filter((each) => (periodOf(each, unit, zone) === period) !== isNegated),
      );
    });
    await fc.assert(property, { seed: 51, numRuns: 80 });
  });

  it('include today, yesterday, and the first and last year', async () => {
    const count = async (filter) =>
      (await query({ filter, timeZone: 'Asia/Tokyo', limit: 0, count: true })).totalCount;
    expect(await count('createdAt during today or createdAt during yesterday')).toBe(orders.length);
    expect(await count('createdAt during today and createdAt during yesterday')).toBe(0);
    expect(await count("due during '0001' or due during 9999")).toBe(0);
  });
});

it('orders text naturally, and pages both ways through ties and nulls', async () => {
  const drawn = [
    fc.constantFrom('customerNumber', 'label'),
    fc.constantFrom('', 'asc', 'desc'),
    fc.integer({ min: 11, max: 40 }),
  ];
  const property = fc.asyncProperty(...drawn, async (field, direction, limit) => {
    const navigation = {
      orderBy: `${field} natural ${direction}`,
      count: true,
      node: { fields: ['orderId', field] },
    };
    const nodes = await pageBothWays((paging) => query({ ...navigation, ...paging }), limit);
    const names = [...(direction === 'desc' ? NAMES.toReversed() : NAMES), null];
    expect(nodes.map((node) => node[field])).toEqual(
      names.flatMap((name) => orders.filter((order) => order.name === name).fill(name)),
    );
    expect(new Set(nodes.map(({ orderId }) => orderId)).size).toBe(orders.length);
  });
  await fc.assert(property, { seed: 52, numRuns: 10 });

  const { lastCursor: after } = await query({ orderBy: 'label natural', limit: 1 });
  await expect(query({ orderBy: 'label', after })).rejects.toThrow('INVALID_CURSOR');
});

it.each([
  ["contains 'νικος'", ['ΝΙΚΟΣ', 'νικοσα']],
  ["startsWith 'ΝΙΚΟΣ'", ['ΝΙΚΟΣ', 'νικοσα']],
  ["endsWith 'κος'", ['ΝΙΚΟΣ']],
  ["contains 'STRASSE'", ['Straße']],
  ["startsWith 'яН'", ['Яна']],
])('ignores case in every script: %s', async (test, names) => {
  const { aggregates } = await query({
    filter: `label ${test}`,
    limit: 0,
    aggregates: { a: { by: ['label'] } },
  });
  expect(aggregates.a.groups.map(({ key }) => key.label)).toEqual(names);
});
