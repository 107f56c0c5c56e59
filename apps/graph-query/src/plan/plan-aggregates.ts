import { MEASURES, type Aggregate, type Measure } from '#contracts';
import { isSortableType, isTextType, isArrayType, type GraphNode } from '#graph-model';
import { errorAt, unknownName } from '../request/errors.js';
import type { RequestedNavigation } from '../request/requested.js';
import type { AggregatedValue, AggregatePlan, GroupKey, GroupOrder, MeasurePlan } from './aggregate-plan.js';
import { AggregatedValues } from './aggregated-values.js';
import { notNatural, parseOrderTerms } from './order-terms.js';
import type { Planning } from './planning.js';
import type { TimeZone } from './time-zone.js';

const LIMITS = { aggregates: 10, keys: 4, fields: 20, groups: 10_000, edges: 16 };
const DEFAULT_GROUPS = 100;
const CURRENCY = 'currencyCode';

/** Checks a navigation's aggregates. Gives none if a GraphQL query does not select them. */
export function planAggregates(
  planning: Planning,
  { node, isSingle, zone }: { node: GraphNode; isSingle: boolean; zone: TimeZone },
  requested: RequestedNavigation,
): AggregatePlan[] {
  if (!requested.aggregates) return [];
  const place = `${requested.place}.aggregates`;
  if (isSingle) throw errorAt('INVALID_QUERY', place, 'A single edge has no aggregates.');
  const entries = Object.entries(requested.aggregates);
  const selections = requested.connection.filter(({ kind }) => kind === 'aggregates').length;
  demandWithin('aggregates', entries.length * Math.max(selections, 1), place);

  const values = new AggregatedValues(planning, node, zone);
  const plans = entries.map(([key, aggregate]) => planAggregate(values, key, aggregate, `${place}.${key}`));
  demandWithin('edges', values.edges.size, place);
  return selections > 0 ? plans : [];
}

function demandWithin(name: keyof typeof LIMITS, count: number, place: string): void {
  const limit = LIMITS[name];
  if (count > limit)
    throw errorAt('LIMIT_EXCEEDED', place, `The number of ${name} passes the limit of ${limit}.`, { limit });
}

function planAggregate(
  values: AggregatedValues,
  key: string,
  aggregate: Aggregate,
  place: string,
): AggregatePlan {
  const limit = aggregate.limit ?? DEFAULT_GROUPS;
  demandWithin('groups', limit, `${place}.limit`);
  const listed = (name: Measure | 'by') => {
    const paths = aggregate[name] ?? [];
    demandWithin(name === 'by' ? 'keys' : 'fields', paths.length, `${place}.${name}`);
    return [...new Set(paths)].map((path) => [path, `${place}.${name}[${paths.indexOf(path)}]`] as const);
  };
  const measures = MEASURES.flatMap((measure) =>
    listed(measure).map(([path, at]) => planMeasure(values, measure, path, at)),
  );
  // The nearest comes first, so that a node's own currency gets the plain name.
  const currencies = measures
    .flatMap(({ currency }) => currency ?? [])
    .sort((left, right) => left.steps.length - right.steps.length);

  // A line has no such field, but its amounts bring the key, so `by` may place it.
  const brought = values.node.fields.has(CURRENCY) ? undefined : currencies[0];
  const keys = listed('by').map(([path, at]): GroupKey => ({
    key: path,
    value: path === CURRENCY && brought ? brought : values.at(path, at),
  }));
  const isTotal = keys.length === 0;
  for (const value of currencies) {
    const plain = keys.find((each) => each.key === CURRENCY);
    if (!plain) keys.push({ key: CURRENCY, value });
    else if (!keys.some((each) => each.value.path === value.path)) keys.push({ key: value.path, value });
  }

  const order = [
    ...orderOf(aggregate.orderBy ?? '', keys, measures, `${place}.orderBy`),
    ...keys.map((by) => ({ by, descending: false, isNatural: false })),
  ];
  return { key, keys, isTotal, measures, order, limit };
}

function planMeasure(values: AggregatedValues, measure: Measure, path: string, place: string): MeasurePlan {
  const value = values.at(path, place);
  if (!canMeasure(measure, value)) {
    const type = value.period?.unit ?? value.field.type;
    throw errorAt('INVALID_QUERY', place, `${measure} does not apply to ${path} (${type}).`);
  }
  return { measure, key: path, value, currency: values.currencyOf(value, place) };
}

function canMeasure(measure: Measure, { field: { type }, period }: AggregatedValue): boolean {
  if (measure === 'distinct') return true;
  if (measure === 'sum' || measure === 'avg') return type === 'number';
  return !period && isSortableType(type) && type !== 'boolean';
}

function orderOf(orderBy: string, keys: GroupKey[], measures: MeasurePlan[], place: string): GroupOrder[] {
  if (orderBy.trim() === '') return [];
  const byName = new Map<string, GroupOrder['by']>([
    ...keys.map((key) => [key.key, key] as const),
    ...measures.map((each) => [`${each.measure}.${each.key}`, each] as const),
    ['count', 'count'],
  ]);
  return parseOrderTerms(orderBy, place).map(({ name, descending, isNatural }) => {
    const by = byName.get(name);
    if (!by)
      throw unknownName('INVALID_ORDER_BY', place, 'The groups have no key or measure', name, [
        ...byName.keys(),
      ]);
    if (isNatural && !isText(by)) throw notNatural(name, place);
    return { by, descending, isNatural };
  });
}

function isText(by: GroupOrder['by']): boolean {
  if (by === 'count' || ('measure' in by && by.measure === 'distinct')) return false;
  return isTextType(by.value.field.type) || isArrayType(by.value.field.type);
}
