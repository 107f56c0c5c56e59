const PATIENCE_MS = 2000;

/**
 * Tells a slow search from a server that has stopped answering without closing its connections. A search that is
 * still open after a while fails as soon as a cheap request does, and not only at its own time limit.
 */
export class HangWatch {
  private probing?: Promise<unknown>;

  /** The probe goes to the cluster's nodes in turn. */
  constructor(
    private readonly probe: () => Promise<unknown>,
    private readonly nodes: number,
  ) {}

  async during<Answer>(
    request: (signal: AbortSignal) => Promise<Answer>,
    given?: AbortSignal,
  ): Promise<Answer> {
    given?.throwIfAborted();
    const ending = new AbortController();
    const passOn = () => ending.abort(given!.reason);
    const clock = setInterval(() => {
      this.probing ??= this.anyNodeAnswers().finally(() => (this.probing = undefined));
      this.probing.catch((error: unknown) => ending.abort(error));
    }, PATIENCE_MS);
    given?.addEventListener('abort', passOn);
    try {
      return await request(ending.signal);
    } finally {
      clearInterval(clock);
      given?.removeEventListener('abort', passOn);
    }
  }

  private async anyNodeAnswers(): Promise<void> {
    await Promise.any(Array.from({ length: this.nodes }, this.probe)).catch(({ errors }: AggregateError) => {
      throw errors[0];
    });
  }
}
