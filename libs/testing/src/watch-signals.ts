import type { Signal } from '#contracts';
import { createParser } from 'eventsource-parser';
import type { TestClient } from './test-client.js';

/** A removal has only its key. */
type StreamEvent = Partial<Signal> & { event: string | undefined };

export async function watchSignals(client: TestClient, prefix = '') {
  const hangUp = new AbortController();
  const response = await fetch(`${client.url}/resources/signals?prefix=${prefix}`, {
    headers: { authorization: `Bearer ${client.token}`, accept: 'text/event-stream' },
    signal: hangUp.signal,
  });
  const events: StreamEvent[] = [];
  const stream = {
    response,
    events,
    heartbeats: 0,
    hasEnded: false,
    latest: (key: string) => events.findLast((event) => event.key === key),
    close: () => hangUp.abort(),
  };
  const parser = createParser({
    onEvent: ({ event, data }) => events.push({ event, ...(JSON.parse(data) as Partial<Signal>) }),
    onComment: () => stream.heartbeats++,
  });
  const read = async () => {
    for await (const text of response.body!.pipeThrough(new TextDecoderStream())) parser.feed(text);
  };
  read()
    .catch(() => undefined)
    .finally(() => (stream.hasEnded = true));
  return stream;
}
