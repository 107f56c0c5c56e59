import { searchSignalKey } from '#contracts';
import { Database } from '#database';
import { tablesBehind } from '#search-engine';
import { SignalReporter } from '#service';
import { Injectable } from '@nestjs/common';
import type { IndexStatus } from '../jobs/index-status.js';
import { ATTEMPTS_BEFORE_REPORT } from '../writing/failures.js';
import { indexSignal } from './index-signal.js';
import { StallWatch } from './stall-watch.js';
import { WaitingNodes } from './waiting-nodes.js';

interface PendingGroup {
  tables: string[];
  failed_node: string | null;
  count: number;
  /** The id of the oldest row across all groups. */
  oldest: string;
  failure: string | null;
}

/** Reports the signals `graph/search/NODE`. They are computed from tables, so all replicas agree. */
@Injectable()
export class IndexReporter {
  private readonly reported = new Set<string>();
  private readonly waiting: WaitingNodes;

  constructor(
    private readonly database: Database,
    private readonly signals: SignalReporter,
    private readonly stalls: StallWatch,
  ) {
    this.waiting = new WaitingNodes(database);
  }

  /** `troubles` holds the supervisor's latest error for each node. */
  async report(statuses: IndexStatus[], troubles: ReadonlyMap<string, string>): Promise<void> {
    const pending = await this.database.query<PendingGroup>(
      `select tables, failed_node, count(*)::int, min(min(id)) over () as oldest,
              min(failure) filter (where attempts >= $1) as failure
         from pending_changes group by tables, failed_node`,
      [ATTEMPTS_BEFORE_REPORT],
    );
    this.stalls.observe(pending[0]?.oldest);
    const written = pending.length > 0 ? await this.waiting.count() : undefined;
    for (const status of statuses) {
      const { name, node } = status;
      if (!node) {
        if (this.reported.delete(name)) this.signals.remove(searchSignalKey(name));
        continue;
      }
      const tables = tablesBehind(node);
      const lag = pending
        .filter((group) => group.tables.some((table) => tables.includes(table)))
        .reduce((sum, { count }) => sum + count, 0);
      // A change of a related node alone, such as an order line, rewrites at least one document.
      const backlog = lag > 0 ? Math.max(written?.get(node.table) ?? 0, 1) : 0;
      const failing = pending.find((group) => group.failed_node === name && group.failure);
      const trouble = troubles.get(name) ?? failing?.failure;
      this.signals.report(
        indexSignal(status, { lag, backlog, trouble, isStalled: this.stalls.stall !== undefined }),
      );
      this.reported.add(name);
    }
  }
}
