import { ApiError, didYouMean, quoted } from '#contracts';
import { Database, lock, type Sql } from '#database';
import { Injectable } from '@nestjs/common';
import { Generations } from '../writing/generations.js';
import { currentGeneration, nextStep, type IndexStatus, type Step } from './index-status.js';
import { JobSteps } from './job-steps.js';
import { latestJobs } from './job.js';

/** Starts, advances and cancels jobs. All state is in tables, so any replica can take the next step. */
@Injectable()
export class Jobs {
  constructor(
    private readonly database: Database,
    private readonly generations: Generations,
    private readonly steps: JobSteps,
  ) {}

  /** For every node that has, or has had, an index. */
  async statuses(sql: Sql = this.database): Promise<IndexStatus[]> {
    const jobs = await latestJobs(sql);
    const { nodes, generations } = await this.generations.read(sql);
    return [...new Set([...nodes.keys(), ...jobs.keys()])].map((name) => ({
      name,
      node: nodes.get(name),
      generations: generations.filter(({ node }) => node === name),
      job: jobs.get(name),
    }));
  }

  /** Returns the id of the job that it started or joined. An index that cannot be updated is rebuilt. */
  request(name: string, { rebuild }: { rebuild: boolean }): Promise<string> {
    return this.locked(name, async (sql, status) => {
      const { node, job } = status;
      if (!node) throw noSearchIndex(name);
      if (job?.state === 'running') return job.id;
      return this.steps.start(sql, node, rebuild ? undefined : currentGeneration(status));
    });
  }

  /** Returns the id of the job that it cancelled. */
  cancel(name: string): Promise<string | undefined> {
    return this.locked(name, async (sql, { job }) => {
      if (job?.state !== 'running') return undefined;
      await this.steps.end(sql, job, 'cancelled');
      return job.id;
    });
  }

  /** Takes steps until the index is up to date, or only batches are left for the workers. */
  async advance(name: string): Promise<void> {
    for (let step: Step | undefined = 'start'; step;) {
      step = await this.locked(name, async (sql, status) => {
        const due = nextStep(status);
        if (due) await this.take(sql, due, status);
        return due;
      });
    }
  }

  private take(sql: Sql, step: Step, { node, job }: IndexStatus): Promise<unknown> {
    switch (step) {
      case 'start':
        return this.steps.start(sql, node!);
      case 'restart':
      case 'createIndex':
      case 'plan':
        return this.steps[step](sql, node!, job!);
      case 'complete':
        return this.steps.complete(sql, job!);
      case 'fail':
        return this.steps.end(sql, job!, 'failed');
      case 'abandon':
        return this.steps.end(sql, job!, 'cancelled');
    }
  }

  private locked<Result>(
    name: string,
    work: (sql: Sql, status: IndexStatus) => Promise<Result>,
  ): Promise<Result> {
    return this.database.transaction(async (sql) => {
      await lock(sql, 'search', { of: name });
      const status = (await this.statuses(sql)).find((each) => each.name === name);
      return work(sql, status ?? { name, generations: [] });
    });
  }
}

export function noSearchIndex(name: string, indexed: Iterable<string> = []): ApiError {
  return new ApiError(
    'NO_SEARCH_INDEX',
    `There is no search index for ${quoted(name)}.${didYouMean(name, indexed)}`,
  );
}
