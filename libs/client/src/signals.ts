import type { Signal, SignalReport } from '#contracts';
import { parseJson } from '#json';
import { eventsOf, reconnecting, SILENCE_MS, type Disconnected } from './event-stream.js';
import { keyPath, type CallOptions, type Transport } from './transport.js';

export type SignalEvent =
  | { type: 'signal'; signal: Signal }
  | { type: 'removed'; key: string }
  | { type: 'connected' }
  | Disconnected;

const PATH = '/resources/signals';

export class Signals {
  constructor(private readonly transport: Transport) {}

  async list(prefix?: string, options?: CallOptions): Promise<Signal[]> {
    const request = { ...options, query: { prefix: prefix || undefined } };
    return (await this.transport.call<{ signals: Signal[] }>('GET', PATH, request)).signals;
  }

  report({ key, ...body }: SignalReport & { ttlSeconds?: number }, options?: CallOptions): Promise<Signal> {
    return this.transport.call('PUT', `${PATH}/${keyPath(key)}`, { ...options, body });
  }

  remove(key: string, options?: CallOptions): Promise<void> {
    return this.transport.call('DELETE', `${PATH}/${keyPath(key)}`, options);
  }

  /**
   * Yields the current signals, then each change, until the loop ends or `signal` aborts. After a reconnection it
   * reports the signals removed meanwhile. Throws once the server denies access.
   */
  watch(prefix?: string, { signal }: CallOptions = {}): AsyncGenerator<SignalEvent> {
    const known = new Set<string>();
    return reconnecting(this.transport, signal, () => this.connect(prefix, known, signal));
  }

  private async *connect(
    prefix: string | undefined,
    known: Set<string>,
    signal?: AbortSignal,
  ): AsyncGenerator<SignalEvent> {
    const removal = (key: string) => {
      known.delete(key);
      return { type: 'removed', key } as const;
    };
    for await (const message of eventsOf(this.transport, 'GET', PATH, {
      signal,
      query: { prefix: prefix || undefined },
    })) {
      if (message === 'connected') {
        const inTime = AbortSignal.any([AbortSignal.timeout(SILENCE_MS), ...(signal ? [signal] : [])]);
        const current = known.size > 0 ? await this.list(prefix, { signal: inTime }) : [];
        yield { type: 'connected' };
        for (const key of [...known]) if (!current.some((each) => each.key === key)) yield removal(key);
      } else if (message.event === 'removed') {
        yield removal((parseJson(message.data) as { key: string }).key);
      } else if (message.event === 'signal') {
        const reported = parseJson(message.data) as Signal;
        known.add(reported.key);
        yield { type: 'signal', signal: reported };
      }
    }
  }
}
