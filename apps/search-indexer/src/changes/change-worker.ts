import { isOutage, searchAdvancedTopic } from '#contracts';
import { Database, type Sql } from '#database';
import type { Change } from '#event-store';
import { affectedIds } from '#search-engine';
import { ServiceContext } from '#service';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Claims } from '../writing/claims.js';
import { DocumentWriter } from '../writing/document-writer.js';
import { describeFailure } from '../writing/failures.js';
import { Generations, takesWrites } from '../writing/generations.js';

interface PendingRow {
  id: string;
  changes: Change[];
  failure: string | null;
  is_large: boolean;
}

interface ClaimScope {
  ids: string[];
  isFollowUp: boolean;
  /** Failure messages of rows that this job has since indexed. Other rows with the same message are retried too. */
  resolvedFailures: string[];
}

interface Failure {
  node: string;
  error: unknown;
}

interface Outcome {
  rows: PendingRow[];
  failure?: Failure;
}

const LARGE_ROW_BYTES = 8192;
const ROWS_PER_BATCH = { small: 200, large: 4 };

// $1 is the ids of the job's own rows, $2 `isFollowUp` and $3 `resolvedFailures`. A job also claims other waiting
// rows, so batches grow with the load. A row that failed in an outage is claimed by its own job, or by one that has
// got past the same failure. A row whose batch failed in any other way is marked rejected, and is from then on
// retried alone.
const claimRows = (isLarge: boolean, limit: number) => `
  select id, changes, failure, ${isLarge} as is_large from pending_changes
   where ($2 or exists (select from own)) and (attempts = 0 or id = any($1) or failure = any($3))
     and not is_rejected and (pg_column_size(changes) > ${LARGE_ROW_BYTES}) = ${isLarge}
   order by id limit ${limit} for update skip locked`;
// If other jobs have claimed all of a job's own rows, it claims nothing. Otherwise each notice would cost a write to
// the engine, and under steady writes the queue would never drain.
const CLAIM_BATCH = `
  with own as (select from pending_changes where id = any($1) limit 1 for update skip locked),
       small as (${claimRows(false, ROWS_PER_BATCH.small)}), large as (${claimRows(true, ROWS_PER_BATCH.large)})
  select * from small union all select * from large`;
const CLAIM_ONE = `
  select id, changes, failure, false as is_large from pending_changes where id = $1 for update skip locked`;

/** Indexes pending changes. A row leaves the outbox only once every index that it reaches shows it. */
@Injectable()
export class ChangeWorker implements OnModuleDestroy {
  private isStopping = false;

  constructor(
    private readonly context: ServiceContext,
    private readonly database: Database,
    private readonly claims: Claims,
    private readonly generations: Generations,
    private readonly writer: DocumentWriter,
  ) {}

  onModuleDestroy(): void {
    this.isStopping = true;
  }

  async index(ids: string[]): Promise<void> {
    const rejected = new Set(await this.indexBatches({ ids, isFollowUp: false, resolvedFailures: [] }));
    const earlier = await this.database.query<{ id: string }>(
      'select id from pending_changes where id = any($1) and is_rejected order by id',
      [ids],
    );
    for (const { id } of earlier) rejected.add(id);
    // Rejected rows are retried singly, so a bad one fails no other. New rows are indexed in between.
    for (const id of rejected) {
      if (this.isStopping) return;
      await this.attempt(CLAIM_ONE, [id]);
      for (const other of await this.indexBatches({ ids: [], isFollowUp: true, resolvedFailures: [] }))
        rejected.add(other);
    }
  }

  /** Stops at a batch that is rejected, and returns the ids of its rows. */
  private async indexBatches({ ids, isFollowUp, resolvedFailures }: ClaimScope): Promise<string[]> {
    for (; !this.isStopping; isFollowUp = true) {
      const { rows, failure } = await this.attempt(CLAIM_BATCH, [ids, isFollowUp, resolvedFailures]);
      if (failure) return rows.map(({ id }) => id);
      const large = rows.filter((row) => row.is_large).length;
      const wasFull = large === ROWS_PER_BATCH.large || rows.length - large === ROWS_PER_BATCH.small;
      resolvedFailures = [...new Set(rows.flatMap((row) => row.failure ?? []))];
      if (!wasFull && resolvedFailures.length === 0) break;
    }
    return [];
  }

  /** Throws for an outage, which ends the job. */
  private async attempt(statement: string, parameters: unknown[]): Promise<Outcome> {
    const { rows, failure } = await this.claims.transaction(async (claim) =>
      this.indexClaimed(claim, await claim.query<PendingRow>(statement, parameters)),
    );
    if (failure && isOutage(failure.error)) throw failure.error;
    if (!failure && rows.length > 0) this.context.bus.publish(searchAdvancedTopic, {});
    return { rows, failure };
  }

  private async indexClaimed(claim: Sql, rows: PendingRow[]): Promise<Outcome> {
    if (rows.length === 0) return { rows };
    const claimedIds = rows.map(({ id }) => id);
    const failure = await this.apply(rows.flatMap(({ changes }) => changes));
    if (!failure) {
      await claim.query('delete from pending_changes where id = any($1)', [claimedIds]);
      return { rows };
    }

    const { node, error } = failure;
    this.context.log[isOutage(error) ? 'debug' : 'warn'](
      { err: error, node },
      'Changes could not be indexed',
    );
    await claim.query(
      `update pending_changes set attempts = attempts + 1, failed_node = $2, failure = $3, published_at = now(),
              is_rejected = is_rejected or $4, rejections = rejections + $4::int
        where id = any($1)`,
      [claimedIds, node, describeFailure(error), !isOutage(error)],
    );
    return { rows, failure };
  }

  private async apply(changes: Change[]): Promise<Failure | undefined> {
    // A generation that starts taking writes after this read is filled from rows that already have these changes.
    const { nodes, generations } = await this.generations.read();
    const failures: Failure[] = [];
    await Promise.all(
      [...Map.groupBy(generations.filter(takesWrites), ({ node }) => node)].map(async ([name, into]) => {
        try {
          const node = nodes.get(name)!;
          const ids = await affectedIds(this.database, node, changes);
          if (ids.size > 0) await this.writer.write(node, ids, into, { refresh: true });
        } catch (error) {
          failures.push({ node: name, error });
        }
      }),
    );
    return failures.find(({ error }) => !isOutage(error)) ?? failures[0];
  }
}
