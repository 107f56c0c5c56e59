import { HangWatch, Semaphore, type Watched } from '#waiting';

interface OpenSearch extends Watched {
  ending: AbortController;
}

/** The most searches that one process runs at a time. One caller may run half, enough to fill a small cluster. */
const MAX_OPEN_SEARCHES = 16;

/**
 * Limits concurrent searches, fairly among callers. When a search is slow, a cheap probe checks the cluster. If that
 * fails, the search fails at once instead of at its own time limit.
 */
export class OpenSearches {
  private readonly slots = new Semaphore(MAX_OPEN_SEARCHES, { share: MAX_OPEN_SEARCHES / 2 });
  private readonly hangs = new HangWatch<OpenSearch>((quiet) => this.failIfDown(quiet));

  /** The client sends requests to the nodes in turn, so calling `probe` once per node reaches them all. */
  constructor(
    private readonly probe: () => Promise<unknown>,
    private readonly nodes: number,
  ) {}

  during<Answer>(request: (signal: AbortSignal) => Promise<Answer>, given?: AbortSignal): Promise<Answer> {
    const search = { ending: new AbortController() };
    const { signal } = search.ending;
    const passOn = () => search.ending.abort(given?.reason);
    if (given?.aborted) passOn();
    given?.addEventListener('abort', passOn);
    this.hangs.add(search);
    return this.slots
      .run(() => request(signal), signal)
      .finally(() => {
        this.hangs.delete(search);
        given?.removeEventListener('abort', passOn);
      });
  }

  private async failIfDown(quiet: OpenSearch[]): Promise<void> {
    await Promise.any(Array.from({ length: this.nodes }, this.probe)).catch(({ errors }: AggregateError) => {
      for (const { ending } of quiet) ending.abort(errors[0]);
    });
  }
}
