import type { Sql } from '#database';
import type { GraphNode } from '#graph-model';
import {
  attributeFieldsOf,
  configurationOf,
  formatOf,
  SearchEngine,
  storedSourcesOf,
  type Generation,
} from '#search-engine';
import { Settings } from '#settings';
import { Injectable } from '@nestjs/common';
import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import type { Job } from './job.js';

const JOBS_KEPT = 20;

/** The steps of a job. Each runs in a transaction that holds the node's lock, and is safe to repeat. */
@Injectable()
export class JobSteps {
  private readonly batchSize: number;

  constructor(
    settings: Settings,
    private readonly engine: SearchEngine,
  ) {
    const size = z.coerce.number().int().min(1).max(100_000).default(1000);
    this.batchSize = settings.read('ORDNA_SEARCH_BATCH_SIZE', size);
  }

  /** Rewrites the generation `inPlace`, or without one builds a new one. Returns the job's id. */
  async start(sql: Sql, node: GraphNode, inPlace?: Generation): Promise<string> {
    await sql.query(
      `delete from search_jobs where id in
         (select id from search_jobs where node = $1 order by started_at desc offset ${JOBS_KEPT})`,
      [node.name],
    );
    const [job] = await sql.query<{ id: string }>(
      'insert into search_jobs (node, kind, generation, configuration) values ($1, $2, $3, $4) returning id',
      [
        node.name,
        inPlace ? 'update' : 'rebuild',
        inPlace?.name ?? (await this.addGeneration(sql, node)),
        configurationOf(storedSourcesOf(node)),
      ],
    );
    return job!.id;
  }

  /** The job keeps its id, so clients that poll it are not affected. */
  async restart(sql: Sql, node: GraphNode, job: Job): Promise<void> {
    await sql.query(
      `update search_jobs set kind = 'rebuild', generation = $2, configuration = $3, done = 0, total = null,
              started_at = clock_timestamp() where id = $1`,
      [job.id, await this.addGeneration(sql, node), configurationOf(storedSourcesOf(node))],
    );
  }

  async createIndex(sql: Sql, node: GraphNode, job: Job): Promise<void> {
    await this.engine.create(job.generation, attributeFieldsOf(node));
    await sql.query(
      `update search_generations set state = 'building' where name = $1 and state = 'preparing'`,
      [job.generation],
    );
  }

  /** Cuts all ids into batches. The generation already takes live changes, so nodes added later are not missed. */
  async plan(sql: Sql, node: GraphNode, job: Job): Promise<void> {
    await sql.query(
      `with numbered as (select id, row_number() over (order by id) as number from ${node.table}),
       bounds as (
         select id, number from numbered where number % $3 = 0
         union all select null, count(*) from numbered
       ), planned as (
         insert into search_batches (job_id, generation, after_id, through_id, size)
         select $1, $2, lag(id) over in_order, id, number - coalesce(lag(number) over in_order, 0)
           from bounds window in_order as (order by id nulls last)
         returning size
       )
       update search_jobs set total = (select sum(size) from planned) where id = $1`,
      [job.id, job.generation, this.batchSize],
    );
  }

  async complete(sql: Sql, job: Job): Promise<void> {
    await this.engine.refresh(job.generation);
    if (job.kind === 'rebuild') {
      await sql.query(
        `update search_generations set state = 'retired' where node = $1 and state in ('live', 'lost')`,
        [job.node],
      );
      const swapped = await sql.query(
        `update search_generations set state = 'live' where name = $1 and state = 'building' returning name`,
        [job.generation],
      );
      if (swapped.length === 0)
        throw new Error(`The generation ${job.generation} was retired before its swap`);
    }
    await this.end(sql, job, 'succeeded');
  }

  async end(sql: Sql, job: Job, state: Exclude<Job['state'], 'running'>): Promise<void> {
    await this.retireUnfinished(sql, job.node);
    await sql.query(
      'update search_jobs set state = $2, error = $3, finished_at = clock_timestamp() where id = $1',
      [job.id, state, state === 'failed' ? job.rejection : null],
    );
  }

  private async addGeneration(sql: Sql, node: GraphNode): Promise<string> {
    await this.retireUnfinished(sql, node.name);
    // Random, so that a name is never reused, even by a new database on an old Elasticsearch cluster.
    const name = `${node.name.toLowerCase()}_${randomBytes(6).toString('hex')}`;
    await sql.query(`insert into search_generations values ($1, $2, $3, $4, $5, 'preparing')`, [
      name,
      node.name,
      this.engine.name,
      formatOf(node),
      JSON.stringify(storedSourcesOf(node)),
    ]);
    return name;
  }

  private async retireUnfinished(sql: Sql, node: string): Promise<void> {
    await sql.query(
      `update search_generations set state = 'retired' where node = $1 and state in ('preparing', 'building')`,
      [node],
    );
  }
}
