import { edgeConditions, fieldSql, isArrayType } from '#graph-model';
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

type StoredNode = [id: string, ...values: (string | string[] | null)[]];

/** Sources on the same node are read together. */
function groupsOf({ sources }: SearchPlan): SourcePlan[][] {
  return [...Map.groupBy(sources, ({ steps }) => steps.map(({ edge }) => edge.name).join('.')).values()];
}

/** JSON with the values in scope that the caller may read, starting from the row `alias`. */
export function searchValuesSql(search: SearchPlan, alias: string, parameters: Parameters): string {
  const groups = groupsOf(search).map((sources) => {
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
      const value = `to_json(${fieldSql(field, holder)}${isArrayType(field.type) ? '' : '::text'})`;
      return readable === ALWAYS
        ? value
        : `case when ${conditionSql(readable, holder, parameters)} then ${value} end`;
    });
    const node = `array_to_json(array[to_json(${holder}.id), ${values.join(', ')}])`;
    if (steps.length === 0) return `json_build_array(${node})`;
    const order = `${holder}.${steps.at(-1)!.edge.creationOrder?.column ?? 'id'}`;
    return `(select json_agg(${node} order by ${order}) from ${tables.join(', ')} where ${tests.join(' and ')})`;
  });
  return `array_to_json(array[${groups.join(', ')}])::text`;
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
