import { fieldSql, indexedSql, nodeConditions, type Field, type GraphNode } from '#graph-model';
import { Parameters } from '#sql';
import { ALWAYS, type Condition } from '#visibility';
import { conditionSql } from '../sql/condition-sql.js';

/** The most values listed for one enum field, however many are stored. */
const MAX_VALUES = 1000;

/** Selects, as `value`, the distinct values of a defined enum field on the nodes where `visible` holds. */
export function enumValuesSql(
  node: GraphNode,
  field: Field,
  visible: Condition,
): { text: string; values: unknown[] } {
  const parameters = new Parameters();
  const tests = [...nodeConditions(node, 'n'), conditionSql(visible, 'n', parameters)];
  const rows = `from ${node.table} n where ${tests.join(' and ')}`;

  if (field.type === 'enum' && field.custom?.indexValid && visible === ALWAYS) {
    // Hops from one value to the next in the index, instead of reading every row.
    const value = indexedSql(field, 'n');
    const next = (test: string) => `(select ${value} ${rows} and ${value} ${test} order by ${value} limit 1)`;
    const text = `with recursive found (value) as (
        select ${next('is not null')} union all select ${next('> found.value')} from found where value is not null
      ) select value from found where value is not null limit ${MAX_VALUES}`;
    return { text, values: [] };
  }
  const value = field.type === 'enum' ? fieldSql(field, 'n') : `unnest(${fieldSql(field, 'n')}) collate "C"`;
  const text = `select distinct value from (select ${value} as value ${rows}) found
    where value is not null order by value limit ${MAX_VALUES}`;
  return { text, values: parameters.values };
}
