import type { Access } from '#access';
import { ApiError, searchRoutes, searchSignalKey, type Parsed, type SearchJob } from '#contracts';
import { Database } from '#database';
import type { GraphNode } from '#graph-model';
import { Handles, type Call } from '#service';
import { narrowsNothingOf } from '#visibility';
import { Controller } from '@nestjs/common';
import { describeJob, findJob, recentJobs } from '../jobs/job.js';
import { Jobs, noSearchIndex } from '../jobs/jobs.js';
import { Supervisor } from '../supervision/supervisor.js';
import { Generations } from '../writing/generations.js';
import { Verifier } from './verifier.js';

const { update, cancel, jobs, job, verify } = searchRoutes;

@Controller()
export class IndexesController {
  constructor(
    private readonly database: Database,
    private readonly generations: Generations,
    private readonly jobs: Jobs,
    private readonly supervisor: Supervisor,
    private readonly verifier: Verifier,
  ) {}

  @Handles(update)
  async update(call: Call<typeof update>): Promise<Parsed<typeof update, 'response'>> {
    const { name } = await this.nodeOf(call);
    const jobId = await this.jobs.request(name, { rebuild: call.body?.rebuild ?? false });
    await this.supervisor.announce();
    return { jobId, signal: searchSignalKey(name) };
  }

  @Handles(cancel)
  async cancel(call: Call<typeof cancel>): Promise<Parsed<typeof cancel, 'response'>> {
    const { name } = await this.nodeOf(call);
    const jobId = await this.jobs.cancel(name);
    await this.supervisor.announce();
    return { jobId: jobId ?? null };
  }

  @Handles(jobs)
  async recent(call: Call<typeof jobs>): Promise<Parsed<typeof jobs, 'response'>> {
    const { name } = await this.nodeOf(call);
    return { jobs: (await recentJobs(this.database, name)).map(describeJob) };
  }

  @Handles(job)
  async job(call: Call<typeof job>): Promise<SearchJob> {
    const { name } = await this.nodeOf(call);
    const found = await findJob(this.database, name, call.params.jobId);
    if (!found)
      throw new ApiError('NOT_FOUND', `The index of ${name} has no recent job ${call.params.jobId}`);
    return describeJob(found);
  }

  @Handles(verify)
  async verify(call: Call<typeof verify>): Promise<Parsed<typeof verify, 'response'>> {
    return this.verifier.verifyPage(await this.nodeOf(call), call.body?.after ?? null, call.signal);
  }

  /** The indexed node that the route names, if the caller may reindex it. */
  private async nodeOf({ access, params }: { access: Access; params: { node: string } }): Promise<GraphNode> {
    const { nodes } = await this.generations.read();
    const node = nodes.get(params.node);
    access.demand(['graph', params.node], ['reindex'], narrowsNothingOf(node));
    if (node) return node;
    throw noSearchIndex(
      params.node,
      nodes.keys().filter((name) => access.allows(['graph', name], ['reindex'])),
    );
  }
}
