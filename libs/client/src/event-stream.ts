import { createParser, type EventSourceMessage } from 'eventsource-parser';
import { isOrdnaError, unreachable, type OrdnaError } from './errors.js';
import { backoffMs, pause } from './retry.js';
import type { Method, RequestOptions, Transport } from './transport.js';

export interface Disconnected {
  type: 'disconnected';
  error: OrdnaError;
}

/** The server sends heartbeats far more often, so this much silence is a dead connection. */
export const SILENCE_MS = 45_000;

/** Reads one connection: `connected`, then its events. The server never ends a stream on purpose, so its end is an error. */
export async function* eventsOf(
  transport: Transport,
  method: Method,
  path: string,
  request: RequestOptions,
): AsyncGenerator<EventSourceMessage | 'connected'> {
  const connection = new AbortController();
  const signal = request.signal ? AbortSignal.any([request.signal, connection.signal]) : connection.signal;
  const unlessSilent = <Result>(work: Promise<Result>) => {
    const timer = setTimeout(() => connection.abort(new Error('the stream went silent')), SILENCE_MS);
    return work.finally(() => clearTimeout(timer));
  };
  try {
    const headers = { ...request.headers, accept: 'text/event-stream' };
    const response = await unlessSilent(transport.send(method, path, { ...request, signal, headers }));
    yield 'connected';
    const events: EventSourceMessage[] = [];
    const parser = createParser({ onEvent: (message) => events.push(message) });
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

/** Connects again after each transient failure, until `signal` aborts. Throws once the server refuses. */
export async function* reconnecting<Event>(
  { url }: Transport,
  signal: AbortSignal | undefined,
  connect: () => AsyncIterable<Event>,
): AsyncGenerator<Event | Disconnected> {
  for (let failures = 0; !signal?.aborted; failures++) {
    try {
      for await (const event of connect()) {
        failures = 0;
        yield event;
      }
    } catch (error) {
      if (signal?.aborted) return;
      if (isOrdnaError(error) && !error.isTransient) throw error;
      yield { type: 'disconnected', error: isOrdnaError(error) ? error : unreachable(url, error) };
      await pause(backoffMs(failures), signal);
    }
  }
}
