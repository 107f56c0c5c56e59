import { isOrdnaError, retrying, type BatchResult, type OrdnaClient, type RetryOptions } from '#client';

/** Sends entries for orders in as few requests as fit. Each entry must be safe to send twice. */
export class BatchWriter {
  constructor(
    private readonly client: OrdnaClient,
    private readonly retry: RetryOptions,
    /** The largest request to send. Lowered when the server answers 413. */
    public requestBytes: number,
  ) {}

  /** Takes each entry as JSON text. The result is undefined for an entry too large to send even alone. */
  async write(entries: string[]): Promise<(BatchResult | undefined)[]> {
    if (entries.length === 0) return [];
    const body = `[${entries.join(',')}]`;
    const bytes = Buffer.byteLength(body);
    if (bytes <= this.requestBytes) {
      try {
        const results = await retrying(() => this.client.actors.batch('order', body), this.retry);
        const later = await this.write(entries.filter((_, at) => results[at]!.status === 503));
        return results.map((result) => (result.status === 503 ? later.shift() : result));
      } catch (error) {
        // The server, or a proxy in front of it, has a lower limit than the one known here.
        if (!isOrdnaError(error) || error.status !== 413) throw error;
        this.requestBytes = Math.min(
          this.requestBytes,
          Number(error.details?.limit) || Math.floor(bytes / 2),
        );
      }
    }
    if (entries.length === 1) return [undefined];
    const half = Math.ceil(entries.length / 2);
    return [...(await this.write(entries.slice(0, half))), ...(await this.write(entries.slice(half)))];
  }
}
