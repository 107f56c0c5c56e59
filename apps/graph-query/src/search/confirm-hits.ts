import { matcherOf, type SearchedPhrase } from '#phrase';
import type { Hit } from '#search-engine';
import { Parameters } from '#sql';
import type { NavigationPlan, SearchPlan } from '../plan/plan.js';
import type { StatementRunner } from '../servers/statement-runner.js';
import { conditionSql } from '../sql/condition-sql.js';
import { searchTextsReader, searchTextsSql } from '../sql/search-values-sql.js';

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
  const text = `select n.id, ${searchTextsSql(search, 'n', parameters)} as values from ${node.table} n
      where ${conditionSql(condition, 'n', parameters)} and n.id = any(${parameters.add([], 'uuid[]')})`;
  const readValues = searchTextsReader(search);
  const rankOf = matcherOf(search.phrase);

  const hits: Hit[] = [];
  for (let start = 0; start < candidateIds.length; start += NODES_PER_STATEMENT) {
    const values = parameters.values.with(-1, candidateIds.slice(start, start + NODES_PER_STATEMENT));
    const statement = { text, values, isWorthPreparing: true };
    await statements.stream<{ id: string; values: string }>(statement, signal, (row) => {
      const rank = rankOf(readValues(row.values));
      if (rank !== undefined) hits.push({ id: row.id, rank });
    });
  }
  return hits;
}
