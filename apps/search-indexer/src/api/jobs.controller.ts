import { ApiError, searchRoutes, searchSignalKey, type Parsed, type SearchJob } from '#contracts';
import { Database } from '#database';
import { Handles, type Call } from '#service';
import { Controller } from '@nestjs/common';
import { describeJob, findJob } from '../jobs/job.js';
import { Jobs } from '../jobs/jobs.js';
import { Supervisor } from '../supervision/supervisor.js';
import { RequestedIndex } from './requested-index.js';

const { update, cancel, job } = searchRoutes;

@Controller()
export class JobsController {
  constructor(
    private readonly database: Database,
    private readonly requested: RequestedIndex,
    private readonly jobs: Jobs,
    private readonly supervisor: Supervisor,
  ) {}

  @Handles(update)
  async update(call: Call<typeof update>): Promise<Parsed<typeof update, 'response'>> {
    const { name } = await this.requested.nodeOf(call);
    const jobId = await this.jobs.request(name, { rebuild: call.body?.rebuild ?? false });
    await this.supervisor.announce();
    return { jobId, signal: searchSignalKey(name) };
  }

  @Handles(cancel)
  async cancel(call: Call<typeof cancel>): Promise<Parsed<typeof cancel, 'response'>> {
    const { name } = await this.requested.nodeOf(call);
    const jobId = await this.jobs.cancel(name);
    await this.supervisor.announce();
    return { jobId: jobId ?? null };
  }

  @Handles(job)
  async job(call: Call<typeof job>): Promise<SearchJob> {
    const { name } = await this.requested.nodeOf(call);
    const found = await findJob(this.database, name, call.params.jobId);
    if (!found)
      throw new ApiError('NOT_FOUND', `The index of ${name} has no recent job ${call.params.jobId}`);
    return describeJob(found);
  }
}
