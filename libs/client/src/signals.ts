import type { Signal, SignalReport } from '#contracts';
import { parseJson } from '#json';
import { createParser, type EventSourceMessage } from 'eventsource-parser';
import { isOrdnaError, unreachable, type OrdnaError } from './errors.js';
import { backoffMs, pause } from './retry.js';
import { keyPath, type CallOptions, type Transport } from './transport.js';

export type SignalEvent =
  | { type: 'signal'; signal: Signal }
  | { type: 'removed'; key: string }
  | { type: 'connected' }
  | { type: 'disconnected'; error: OrdnaError };

const PATH = '/resources/signals';
/** The server sends heartbeats far more often, so this much silence is a dead connection. */
const SILENCE_MS = 45_000;

export class Signals {
  constructor(private readonly transport: Transport) {}

  async list(prefix?: string, options?: CallOptions): Promise<Signal[]> {
    const request = { ...options, query: { prefix: prefix || undefined } };
    return (await this.transport.call<{ signals: Signal[] }>('GET', PATH, request)).signals;
  }

  report({ key, ...body }: SignalReport, options?: CallOptions): Promise<Signal> {
    return this.transport.call('PUT', `${PATH}/${keyPath(key)}`, { ...options, body });
  }

  remove(key: string, options?: CallOptions): Promise<void> {
    return this.transport.call('DELETE', `${PATH}/${keyPath(key)}`, options);
  }

  /**
   * Yields the current signals, then each change, until the loop ends or `signal` aborts. After a reconnection it
   * reports the signals removed meanwhile. Throws once the server denies access.
   */
  async *watch(prefix?: string, { signal }: CallOptions = {}): AsyncGenerator<SignalEvent> {
    const known = new Set<string>();
    for (let failures = 0; !signal?.aborted; failures++) {
      try {
        for await (const event of this.connect(prefix, known, signal)) {
          if (event.type === 'signal') known.add(event.signal.key);
          if (event.type === 'removed') known.delete(event.key);
          failures = 0;
          yield event;
        }
      } catch (error) {
        if (signal?.aborted) return;
        if (isOrdnaError(error) && !error.isTransient) throw error;
        yield {
          type: 'disconnected',
          error: isOrdnaError(error) ? error : unreachable(this.transport.url, error),
        };
        await pause(backoffMs(failures), signal);
      }
    }
  }

  /** Reads one connection. The server never ends the stream on purpose, so its end is an error. */
  private async *connect(
    prefix: string | undefined,
    known: Set<string>,
    outer?: AbortSignal,
  ): AsyncGenerator<SignalEvent> {
    const connection = new AbortController();
    const signal = outer ? AbortSignal.any([outer, connection.signal]) : connection.signal;
    const unlessSilent = <Result>(work: Promise<Result>) => {
      const timer = setTimeout(() => connection.abort(new Error('the stream went silent')), SILENCE_MS);
      return work.finally(() => clearTimeout(timer));
    };
    try {
      const request = {
        signal,
        query: { prefix: prefix || undefined },
        headers: { accept: 'text/event-stream' },
      };
      const response = await unlessSilent(this.transport.send('GET', PATH, request));
      const current = known.size > 0 ? await unlessSilent(this.list(prefix, { signal })) : [];
      yield { type: 'connected' };
      for (const key of known.difference(new Set(current.map(({ key }) => key))))
        yield { type: 'removed', key };

      const events: SignalEvent[] = [];
      const parser = createParser({ onEvent: (message) => events.push(...eventsOf(message)) });
      const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
      for (;;) {
        const { done, value } = await unlessSilent(reader.read());
        if (done) throw new Error('the stream ended');
        parser.feed(value);
        yield* events.splice(0);
      }
    } finally {
      connection.abort();
    }
  }
}

function eventsOf({ event, data }: EventSourceMessage): SignalEvent[] {
  if (event === 'signal') return [{ type: 'signal', signal: parseJson(data) as Signal }];
  return event === 'removed' ? [{ type: 'removed', key: (parseJson(data) as { key: string }).key }] : [];
}
