import { edgeConditions, fieldSql, isArrayType } from '#graph-model';
import type { SearchValue as MatchedValue } from '#phrase';
import type { Parameters } from '#sql';
import { ALWAYS } from '#visibility';
import type { SearchPlan, SourcePlan } from '../plan/plan.js';
import { conditionSql } from './condition-sql.js';

/** The current stored value of one searched field. */
export interface SearchValue {
  source: SourcePlan['source'];
  nodeId: string;
  text: string;
}

type StoredTexts = string | null | StoredTexts[];
type StoredNode = [id: string, ...values: (string | string[] | null)[]];

/** Sources on the same node are read together. */
function groupsOf({ sources }: SearchPlan): SourcePlan[][] {
  return [...Map.groupBy(sources, ({ steps }) => steps.map(({ edge }) => edge.name).join('.')).values()];
}

/** How to reach a group's nodes from the row `alias`, and SQL for those of their values that the caller may read. */
function reach(sources: SourcePlan[], alias: string, parameters: Parameters) {
  const { steps } = sources[0]!;
  const tables: string[] = [];
  const tests: string[] = [];
  let holder = alias;
  for (const { edge, from, to } of steps) {
    const next = parameters.newAlias();
    tables.push(`${edge.target.table} ${next}`);
    tests.push(...edgeConditions(edge, holder, next), conditionSql(to, next, parameters));
    if (from !== ALWAYS) tests.push(conditionSql(from, holder, parameters));
    holder = next;
  }
  const values = sources.map(({ source: { field }, readable }) => {
    const value = `${fieldSql(field, holder)}${isArrayType(field.type) ? '' : '::text'}`;
    return readable === ALWAYS
      ? value
      : `case when ${conditionSql(readable, holder, parameters)} then ${value} end`;
  });
  const rows = steps.length > 0 ? `from ${tables.join(', ')} where ${tests.join(' and ')}` : undefined;
  return { holder, values, rows };
}

/** JSON with the values in scope that the caller may read, starting from the row `alias`. */
export function searchValuesSql(search: SearchPlan, alias: string, parameters: Parameters): string {
  const groups = groupsOf(search).map((sources) => {
    const { holder, values, rows } = reach(sources, alias, parameters);
    const node = `array_to_json(array[${[`${holder}.id`, ...values].map((sql) => `to_json(${sql})`).join(', ')}])`;
    if (!rows) return `json_build_array(${node})`;
    const order = `${holder}.${sources[0]!.steps.at(-1)!.edge.creationOrder?.column ?? 'id'}`;
    return `(select json_agg(${node} order by ${order}) ${rows})`;
  });
  return `array_to_json(array[${groups.join(', ')}])::text`;
}

/** The same values without their nodes or order, which is much faster to build. */
export function searchTextsSql(search: SearchPlan, alias: string, parameters: Parameters): string {
  const groups = groupsOf(search).map((sources) => {
    const { values, rows } = reach(sources, alias, parameters);
    const lists = values.map((sql) => (rows ? `json_agg(${sql})` : `to_json(${sql})`));
    return `(select array_to_json(array[${lists.join(', ')}]) ${rows ?? ''})`;
  });
  return `array_to_json(array[${groups.join(', ')}])::text`;
}

/** Makes the function that reads what `searchTextsSql` gives. */
export function searchTextsReader(search: SearchPlan): (json: string) => MatchedValue[] {
  const sources = groupsOf(search).flat();
  return (json) => {
    const values: MatchedValue[] = [];
    for (const [at, texts] of (JSON.parse(json) as StoredTexts[][]).flat().entries()) {
      const { kind, edges } = sources[at]!.source;
      const add = (text: StoredTexts): void => {
        if (typeof text === 'string') values.push({ text, kind, isOwn: edges.length === 0 });
        else text?.forEach(add);
      };
      add(texts);
    }
    return values;
  };
}

/** Makes the function that reads what `searchValuesSql` gives. */
export function searchValuesReader(search: SearchPlan): (json: string) => SearchValue[] {
  const groups = groupsOf(search);
  return (json) => {
    const values: SearchValue[] = [];
    for (const [group, nodes] of (JSON.parse(json) as (StoredNode[] | null)[]).entries()) {
      // Two paths may lead to the same node, so nodes are deduplicated by id.
      for (const [nodeId, ...stored] of new Map(nodes?.map((node) => [node[0], node])).values()) {
        for (const [at, { source }] of groups[group]!.entries()) {
          for (const text of [stored[at] ?? []].flat()) values.push({ source, nodeId, text });
        }
      }
    }
    return values;
  };
}
