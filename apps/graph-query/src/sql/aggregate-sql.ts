import { instantTextSql, isArrayType, naturalSql, type FieldType } from '#graph-model';
import { orderSql, type Parameters } from '#sql';
import {
  MAX_COMBINATIONS,
  type AggregatePlan,
  type GroupOrder,
  type MeasurePlan,
} from '../plan/aggregate-plan.js';
import type { AggregatedRows } from './aggregated-rows.js';
import { JsonText } from './json-text.js';
import { periodNameSql } from './period-sql.js';

const AVERAGE_DECIMALS = 12;
/** Added to a dividend, since PostgreSQL gives a quotient no more decimals than that has, or 16 digits in all. */
const LONG_ZERO = `0.${'0'.repeat(40)}`;

type Part = GroupOrder['by'];

/** An expression that gives one aggregate's JSON. `metered` wraps the JSON of each group. */
export function aggregateSql(
  plan: AggregatePlan,
  rows: AggregatedRows,
  parameters: Parameters,
  metered: (json: string) => string,
): string {
  const { limit, isTotal } = plan;
  const { grouped, columns } = groupedSql(plan, rows);
  const order = plan.order.flatMap(({ by, descending, isNatural }) =>
    columns.get(by)!.map((sql) => ({ sql: isNatural ? naturalSql(sql) : sql, descending, nullable: true })),
  );
  // One group more than the limit tells `hasMore`. Text is made only for those that are shown.
  const page = `select * from (${grouped}) grouped${order.length > 0 ? ` order by ${orderSql(order, false)}` : ''} limit ${limit + 1}`;
  const group = metered(groupJson(plan, parameters, (part) => partJson(part, columns.get(part)!)));
  const ofNoNodes = isTotal && limit > 0 ? groupJson(plan, parameters, emptyJson) : `''`;

  const json = new JsonText(parameters)
    .raw('{"groups":[')
    .nested(`coalesce(string_agg(${group}, ',') filter (where place <= ${limit}), ${ofNoNodes})`)
    .raw('],"hasMore":')
    .expression(`(greatest(count(*), ${Number(isTotal)}) > ${limit})::text`)
    .raw('}');
  return `(select ${json.toSql()} from (select *, row_number() over () as place from (${page}) page) placed)`;
}

/** A query with a row for each group, and the names of its columns for each key and measure. */
function groupedSql({ keys, measures }: AggregatePlan, rows: AggregatedRows) {
  const selected: string[] = [];
  const columns = new Map<Part, string[]>();
  const select = (part: Part, expressions: string[]) =>
    columns.set(
      part,
      expressions.map((sql) => {
        const name = `part${selected.length}`;
        selected.push(`${sql} as ${name}`);
        return name;
      }),
    );

  const lists: string[] = [];
  for (const key of keys) {
    const own = rows.columnsOf(key.value);
    select(key, isArrayType(key.value.field.type) ? [`list${lists.push(own[0]!) - 1}.member`] : own);
  }
  const grouping = selected.map((_, at) => at + 1).join(', ') || '()';
  select('count', ['count(*)']);
  for (const measure of measures) select(measure, [measureSql(measure, rows)]);

  const members = lists.map(
    (list, at) =>
      `lateral (select distinct unnest(coalesce(${list}, '{null}')) collate "C" as member) list${at}`,
  );
  const guard = lists.length > 1 ? ` where ${fewCombinations(lists, rows)}` : '';
  const grouped = `select ${selected.join(', ')} from ${[rows.name, ...members].join(', ')}${guard} group by ${grouping}`;
  return { grouped, columns };
}

/** Fails the statement before any combination is formed, if there would be too many. */
function fewCombinations(lists: string[], rows: AggregatedRows): string {
  const { inAll, perNode } = MAX_COMBINATIONS;
  const ofNode = lists.map((list) => `coalesce(cardinality(${list}), 1)::numeric`).join(' * ');
  return `(select ordna_check_combinations(sum(${ofNode}), greatest(${inAll}, ${perNode} * count(*))) from ${rows.name})`;
}

function measureSql({ measure, value, currency }: MeasurePlan, rows: AggregatedRows): string {
  const { type } = value.field;
  const columns = rows.columnsOf(value);
  const [column] = columns;
  // Nodes with a hidden currency share one group, so their amounts may be in several.
  const known = currency ? ` filter (where ${rows.columnsOf(currency)[0]} is not null)` : '';
  switch (measure) {
    case 'distinct':
      if (columns.length > 1)
        return `count(distinct (${columns.join(', ')})) filter (where ${column} is not null)`;
      return isArrayType(type)
        ? `ordna_count_members(jsonb_agg(distinct ${column}) filter (where ${column} is not null))`
        : `count(distinct ${column})${known}`;
    case 'avg':
      return `round((sum(${column})${known} + ${LONG_ZERO}) / count(${column})${known}, ${AVERAGE_DECIMALS})`;
    default:
      return `${measure}(${column}${type === 'uuid' ? '::text collate "C"' : ''})${known}`;
  }
}

function groupJson(
  { keys, measures }: AggregatePlan,
  parameters: Parameters,
  jsonOf: (part: Part) => string,
): string {
  const json = new JsonText(parameters);
  const byMeasure = [...Map.groupBy(measures, ({ measure }) => measure)].map(([key, parts]) => ({
    key,
    parts,
  }));
  json.object(
    [{ key: 'key', parts: keys }, { key: 'count', parts: undefined }, ...byMeasure],
    ({ parts }) => {
      if (parts) json.object(parts, (part) => json.expression(jsonOf(part)));
      else json.expression(jsonOf('count'));
    },
  );
  return json.toSql();
}

const isCount = (part: Part) => part === 'count' || ('measure' in part && part.measure === 'distinct');

const emptyJson = (part: Part) => (isCount(part) ? `text '0'` : `text 'null'`);

function partJson(part: Part, columns: string[]): string {
  const [column = ''] = columns;
  if (part === 'count' || isCount(part)) return column;
  const { period, field } = part.value;
  const json = period
    ? `'"' || ${periodNameSql(columns, period.unit)} || '"'`
    : valueJson(column, field.type);
  return `coalesce(${json}, 'null')`;
}

function valueJson(column: string, type: FieldType): string {
  if (type === 'number') return `trim_scale(${column}::numeric)::text`;
  return type === 'instant' ? `'"' || ${instantTextSql(column)} || '"'` : `to_json(${column})::text`;
}
