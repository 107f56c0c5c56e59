import type { SearchJob, SearchVerification } from '#contracts';
import { pause, retrying } from './retry.js';
import { segment, type CallOptions, type Transport } from './transport.js';

const POLL_MS = 250;

const pathOf = (node: string, rest: string) => `/resources/graph/${segment(node)}/search/${rest}`;

/** Maintains search indexes. To search, send a graph query with a `phrase`. */
export class Search {
  constructor(private readonly transport: Transport) {}

  /** Starts a job, or joins the one that is running. */
  update(
    node: string,
    { rebuild = false, signal }: CallOptions & { rebuild?: boolean } = {},
  ): Promise<{ jobId: string; signal: string }> {
    return this.transport.call('POST', pathOf(node, 'update'), { signal, body: { rebuild } });
  }

  cancel(node: string, options?: CallOptions): Promise<{ jobId: string | null }> {
    return this.transport.call('DELETE', pathOf(node, 'update'), options);
  }

  /** The last 20, newest first. */
  async jobs(node: string, options?: CallOptions): Promise<SearchJob[]> {
    return (await this.transport.call<{ jobs: SearchJob[] }>('GET', pathOf(node, 'jobs'), options)).jobs;
  }

  job(node: string, jobId: string, options?: CallOptions): Promise<SearchJob> {
    return this.transport.call('GET', pathOf(node, `jobs/${segment(jobId)}`), options);
  }

  /** Gives the job once it has ended, however it ended. It waits through a restart of the indexer. */
  async wait(
    node: string,
    jobId: string,
    { onProgress, signal }: CallOptions & { onProgress?: (job: SearchJob) => void } = {},
  ): Promise<SearchJob> {
    for (;;) {
      const job = await retrying(() => this.job(node, jobId, { signal }), { signal });
      onProgress?.(job);
      if (job.state !== 'running') return job;
      await pause(POLL_MS, signal);
    }
  }

  /** Compares the index with the store, a page at a time. */
  async *verify(node: string, options?: CallOptions): AsyncGenerator<SearchVerification> {
    let after: string | null = null;
    do {
      const request = { ...options, body: { after } };
      const page: SearchVerification = await this.transport.call('POST', pathOf(node, 'verify'), request);
      yield page;
      after = page.next;
    } while (after !== null);
  }
}
