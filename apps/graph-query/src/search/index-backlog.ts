import type { ReadStatement } from '#database';
import type { GraphNode } from '#graph-model';
import { formatOf } from '#search-engine';
import { onBehalfOf, SharedRounds } from '#waiting';
import type { StatementRunner } from '../servers/statement-runner.js';

const MAX_OUTBOX_ROWS = 200;
const MAX_IDS = 2000;

export interface BacklogRow {
  model_version: string;
  /** Nodes with changes that may not be indexed yet. Null if there are too many to list. */
  changed_ids: string[] | null;
  /** False until the index of an earlier release has been rebuilt. */
  has_current_format: boolean;
}

/** Concurrent searches of one node, on one server, share a read of its backlog. */
export class IndexBacklogs {
  private readonly rounds = new WeakMap<
    StatementRunner,
    WeakMap<GraphNode, SharedRounds<void, BacklogRow>>
  >();

  /**
   * Call it before the search. Otherwise the indexer could empty the outbox between the two, and a stale search result
   * would look current.
   */
  read(statements: StatementRunner, node: GraphNode): Promise<BacklogRow> {
    const byNode = this.rounds.get(statements) ?? new WeakMap<GraphNode, SharedRounds<void, BacklogRow>>();
    // It counts against no caller's share, or one caller's slow queries would hold up everybody's searches.
    const readNow = () => onBehalfOf(undefined, () => statements.run<BacklogRow>(backlogStatement(node)));
    const rounds = byNode.get(node) ?? new SharedRounds(async () => (await readNow())[0]!);
    this.rounds.set(statements, byNode.set(node, rounds));
    return rounds.join();
  }
}

function backlogStatement(node: GraphNode): ReadStatement {
  const text = `
    select (select version from model_version limit 1) as model_version,
           exists (select from search_generations where node = $2 and format = $3 and state = 'live') as has_current_format,
      case when (select count(*) from (select from pending_changes limit ${MAX_OUTBOX_ROWS}) few) < ${MAX_OUTBOX_ROWS} then (
        select case when count(*) < ${MAX_IDS} then coalesce(array_agg(distinct id), '{}') end
        from (
          select json_array_elements_text(change->'ids') as id
          from pending_changes, json_array_elements(changes) change
          where change->>'table' = $1 limit ${MAX_IDS}
        ) changed
      ) end as changed_ids`;
  return { text, values: [node.table, node.name, formatOf(node)], isWorthPreparing: true };
}
