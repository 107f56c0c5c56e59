import { matchPhrase, type SearchedPhrase } from '#phrase';
import type { Hit } from '#search-engine';
import { Parameters } from '#sql';
import type { NavigationPlan, SearchPlan } from '../plan/plan.js';
import type { StatementRunner } from '../servers/statement-runner.js';
import { conditionSql } from '../sql/condition-sql.js';
import { searchValuesReader, searchValuesSql } from '../sql/search-values-sql.js';

const NODES_PER_STATEMENT = 200;

/** Rechecks the engine's candidates against the stored values that the caller may read. */
export async function confirmHits(
  statements: StatementRunner,
  { node, condition }: NavigationPlan,
  search: SearchPlan & { phrase: SearchedPhrase },
  candidateIds: string[],
  signal: AbortSignal,
): Promise<Hit[]> {
  const parameters = new Parameters();
  const text = `select n.id, ${searchValuesSql(search, 'n', parameters)} as values from ${node.table} n
      where ${conditionSql(condition, 'n', parameters)} and n.id = any(${parameters.add([], 'uuid[]')})`;
  const readValues = searchValuesReader(search);

  const hits: Hit[] = [];
  for (let start = 0; start < candidateIds.length; start += NODES_PER_STATEMENT) {
    const values = parameters.values.with(-1, candidateIds.slice(start, start + NODES_PER_STATEMENT));
    const statement = { text, values, isWorthPreparing: true };
    for (const row of await statements.run<{ id: string; values: string }>(statement, signal)) {
      const searched = readValues(row.values).map(({ text, source: { kind, edges } }) => ({
        text,
        kind,
        isOwn: edges.length === 0,
      }));
      const rank = matchPhrase(search.phrase, searched);
      if (rank !== undefined) hits.push({ id: row.id, rank });
    }
  }
  return hits;
}
