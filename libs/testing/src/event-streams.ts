import type { Signal } from '#contracts';
import { parseJson } from '#json';
import { createParser } from 'eventsource-parser';
import type { TestClient } from './test-client.js';

/** Collects the server-sent events of a GET, or with a body of a POST. */
async function watchEvents<Event>(
  client: TestClient,
  path: string,
  body: unknown,
  read: (event: string | undefined, data: object) => Event,
) {
  const hangUp = new AbortController();
  const response = await fetch(client.url + path, {
    method: body === undefined ? 'GET' : 'POST',
    headers: {
      authorization: `Bearer ${client.token}`,
      accept: 'text/event-stream',
      'content-type': 'application/json',
    },
    body: JSON.stringify(body),
    signal: hangUp.signal,
  });
  const stream = {
    response,
    events: [] as Event[],
    text: '',
    heartbeats: 0,
    hasEnded: false,
    close: () => hangUp.abort(),
  };
  const parser = createParser({
    onEvent: ({ event, data }) => stream.events.push(read(event, parseJson(data) as object)),
    onComment: () => stream.heartbeats++,
  });
  const readAll = async () => {
    for await (const text of response.body!.pipeThrough(new TextDecoderStream())) {
      if (response.ok) parser.feed(text);
      else stream.text += text;
    }
  };
  const ended = readAll()
    .catch(() => undefined)
    .finally(() => (stream.hasEnded = true));
  if (!response.ok) await ended;
  return stream;
}

/** A removal has only its key. */
export async function watchSignals(client: TestClient, prefix = '') {
  const read = (event: string | undefined, signal: Partial<Signal>) => ({ event, ...signal });
  const stream = await watchEvents(client, `/resources/signals?prefix=${prefix}`, undefined, read);
  return Object.assign(stream, {
    latest: (key: string) => stream.events.findLast((event) => event.key === key),
  });
}

/** A live query. If it is refused, `text` holds the error. */
export async function watchAnswers(client: TestClient, query: unknown, path = '/resources/graph') {
  const stream = await watchEvents(client, path, query, (event, data) => ({ event, data }));
  return Object.assign(stream, { latest: () => stream.events.at(-1)?.data });
}
