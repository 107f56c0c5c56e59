import { isOutage } from '#contracts';
import { Database, type Sql } from '#database';
import type { GraphNode } from '#graph-model';
import { IndexMissing, SearchEngine, type Generation, type IdRange } from '#search-engine';
import { LOG, type Logger } from '#service';
import { Inject, Injectable } from '@nestjs/common';
import { Claims } from '../writing/claims.js';
import { DocumentWriter } from '../writing/document-writer.js';
import { ATTEMPTS_BEFORE_REPORT, describeFailure } from '../writing/failures.js';
import { Generations, takesWrites } from '../writing/generations.js';
import { idsInRange } from './ids-in-range.js';

interface Batch extends IdRange {
  job_id: string;
  generation: string;
  size: number;
  attempts: number;
  rejections: number;
}

const REJECTIONS_BEFORE_GIVING_UP = 5;
const DOCUMENTS_PER_LISTING = 5000;

/** SQL that is true for a batch of a running job, and false for one left by a cancelled or restarted job. */
export const IS_WANTED = `exists (select from search_jobs
  where id = search_batches.job_id and generation = search_batches.generation and state = 'running')`;

/** Writes one range of a job's documents. A batch is deleted once the engine has them all. */
@Injectable()
export class BatchWorker {
  constructor(
    private readonly database: Database,
    private readonly claims: Claims,
    private readonly generations: Generations,
    private readonly engine: SearchEngine,
    private readonly writer: DocumentWriter,
    @Inject(LOG) private readonly log: Logger,
  ) {}

  /** Does nothing if the batch is done, taken or not due. */
  run(id: string): Promise<void> {
    return this.claims.transaction(async (claim) => {
      const [batch] = await claim.query<Batch>(
        `select job_id, generation, after_id as after, through_id as through, size, attempts, rejections
           from search_batches
          where id = $1 and due_at <= now() and ${IS_WANTED} for update skip locked`,
        [id],
      );
      if (!batch) return;
      try {
        await this.write(batch);
      } catch (error) {
        return this.postpone(claim, id, batch, error);
      }
      await claim.query(
        `with finished as (delete from search_batches where id = $1)
         update search_jobs set done = done + $2 where id = $3 and generation = $4 and state = 'running'`,
        [id, batch.size, batch.job_id, batch.generation],
      );
    });
  }

  private async write(batch: Batch): Promise<void> {
    const { nodes, generations } = await this.generations.read();
    const generation = generations.find(({ name }) => name === batch.generation);
    // The supervisor will restart the job on another generation.
    if (!generation || !takesWrites(generation)) return;
    const node = nodes.get(generation.node)!;
    await this.writer.write(node, await this.idsOf(node, generation, batch), [generation], {
      refresh: false,
    });
  }

  /** For a live index, adds the ids already indexed, so that the documents of deleted nodes are removed. */
  private async idsOf(node: GraphNode, generation: Generation, range: IdRange): Promise<Set<string>> {
    const ids = new Set(await idsInRange(this.database, node, range));
    if (generation.state !== 'live') return ids;
    try {
      for (let { after } = range; ;) {
        const listed = await this.engine.digests(generation.name, { ...range, after }, DOCUMENTS_PER_LISTING);
        for (after of listed.keys()) ids.add(after);
        if (listed.size < DOCUMENTS_PER_LISTING) return ids;
      }
    } catch (error) {
      if (error instanceof IndexMissing) await this.generations.markMissing(generation.name);
      throw error;
    }
  }

  /** Schedules a retry. Outages are retried without limit; other errors fail the job after a few attempts. */
  private async postpone(claim: Sql, id: string, batch: Batch, error: unknown): Promise<void> {
    const attempts = batch.attempts + 1;
    const rejections = batch.rejections + (isOutage(error) ? 0 : 1);
    const { generation } = batch;
    this.log[isOutage(error) ? 'debug' : 'warn']({ err: error, generation }, 'A batch could not be indexed');
    await claim.query(
      `update search_batches set attempts = $2, rejections = $3, failure = $4, is_rejected = $5,
              due_at = clock_timestamp() + $6 * interval '1 millisecond' where id = $1`,
      [
        id,
        attempts,
        rejections,
        attempts >= ATTEMPTS_BEFORE_REPORT ? describeFailure(error) : null,
        rejections >= REJECTIONS_BEFORE_GIVING_UP,
        Math.min(100 * 2 ** batch.attempts, 3000),
      ],
    );
  }
}
