const PATIENCE_MS = 2000;

/**
 * Tells a slow search from a server that has stopped answering without closing its connections. A search that is
 * still open after a while fails as soon as a cheap request does, and not only at its own time limit.
 */
export class HangWatch {
  private probing?: Promise<unknown>;

  constructor(private readonly probe: () => Promise<unknown>) {}

  async during<Answer>(
    request: (signal: AbortSignal) => Promise<Answer>,
    given?: AbortSignal,
  ): Promise<Answer> {
    given?.throwIfAborted();
    const ending = new AbortController();
    const passOn = () => ending.abort(given!.reason);
    const clock = setInterval(() => {
      this.probing ??= this.probe().finally(() => (this.probing = undefined));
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
}
