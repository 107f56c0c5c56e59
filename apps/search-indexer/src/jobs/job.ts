import type { SearchJob } from '#contracts';
import type { Sql } from '#database';

/** An update or a rebuild. */
export interface Job {
  id: string;
  node: string;
  kind: SearchJob['kind'];
  /** The name of the generation (the physical index) that the job writes. */
  generation: string;
  /** A digest of the search configuration that the job builds. */
  configuration: string;
  state: SearchJob['state'];
  done: number;
  /** Null until the work has been cut into batches. */
  total: number | null;
  error: string | null;
  startedAt: string;
  endedAt: string | null;
  runningSeconds: number;
  secondsSinceEnd: number | null;
  hasBatches: boolean;
  /** Why a batch keeps failing. */
  trouble: string | null;
  /** Why a batch was given up on. */
  rejection: string | null;
}

const selectJobs = (choice: string) => `
  select job.*, batches.*, started_at as "startedAt", finished_at as "endedAt",
         extract(epoch from coalesce(finished_at, clock_timestamp()) - started_at)::float as "runningSeconds",
         extract(epoch from clock_timestamp() - finished_at)::float as "secondsSinceEnd"
    from (${choice}) job,
         lateral (select count(*) > 0 as "hasBatches", min(failure) as trouble,
                         min(failure) filter (where is_rejected) as rejection
                    from search_batches where job_id = job.id and generation = job.generation) batches`;

/** Each node's running job, or else its last one. */
export async function latestJobs(sql: Sql): Promise<Map<string, Job>> {
  const latest = `select distinct on (node) * from search_jobs order by node, state = 'running' desc, started_at desc`;
  return new Map((await sql.query<Job>(selectJobs(latest))).map((job) => [job.node, job]));
}

export async function findJob(sql: Sql, node: string, id: string): Promise<Job | undefined> {
  return (
    await sql.query<Job>(selectJobs('select * from search_jobs where node = $1 and id = $2'), [node, id])
  )[0];
}

export function recentJobs(sql: Sql, node: string): Promise<Job[]> {
  return sql.query<Job>(
    `${selectJobs('select * from search_jobs where node = $1')} order by started_at desc`,
    [node],
  );
}

export function describeJob({
  id,
  node,
  kind,
  state,
  done,
  total,
  error,
  startedAt,
  endedAt,
}: Job): SearchJob {
  return { jobId: id, node, kind, state, done, total: total ?? 0, error, startedAt, endedAt };
}
