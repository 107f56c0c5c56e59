import { HangWatch, Semaphore, type Watched } from '#waiting';

interface OpenSearch extends Watched {
  ending: AbortController;
}

/** Searches that one process has open at a time. Half of them keep a small cluster's search threads busy. */
const MAX_OPEN_SEARCHES = 16;

/**
 * Runs searches a fair share at a time. One that is still open after a while fails as soon as a cheap request
 * does, and not only at its own time limit.
 */
export class OpenSearches {
  private readonly slots = new Semaphore(MAX_OPEN_SEARCHES, { share: MAX_OPEN_SEARCHES / 2 });
  private readonly hangs = new HangWatch<OpenSearch>((quiet) => this.failIfDown(quiet));

  /** The probe goes to the cluster's nodes in turn. */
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
