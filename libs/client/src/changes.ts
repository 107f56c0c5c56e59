import type { FeedPage } from '#contracts';
import { parseJson } from '#json';
import type { OrdnaError } from './errors.js';
import { eventsOf, reconnecting, SILENCE_MS, type Disconnected } from './event-stream.js';
import type { FeedNodeOf, GraphResult, Query } from './query-types.js';
import { retrying } from './retry.js';
import type { CallOptions, Transport } from './transport.js';

export interface FeedOptions extends CallOptions {
  /** From an earlier page. Without one, the feed starts with every node. */
  cursor?: string | null;
}

export interface FollowOptions extends FeedOptions {
  /** Told of each failure that is followed by another attempt. */
  onRetry?: (error: OrdnaError) => void;
}

export type LiveEvent<Answer> = { type: 'answer'; answer: Answer } | Disconnected;

const WAIT_SECONDS = 25;

/** Follows what changes in the graph. An expired cursor throws `CURSOR_EXPIRED`: drop the copy, and start again. */
export class Changes {
  constructor(private readonly transport: Transport) {}

  /** One request to the feed. */
  page<const Root extends Query>(
    query: Root,
    { cursor, waitSeconds, signal }: FeedOptions & { waitSeconds?: number } = {},
  ): Promise<FeedPage<FeedNodeOf<Root>>> {
    return this.transport.call('POST', '/resources/graph/changes', {
      signal,
      body: { query, cursor, waitSeconds },
    });
  }

  /** Every page until the reader is up to date. */
  async *pages<const Root extends Query>(
    query: Root,
    options: FollowOptions = {},
  ): AsyncGenerator<FeedPage<FeedNodeOf<Root>>> {
    for (let { cursor } = options, hasMore = true; hasMore;) {
      const page = await retrying(() => this.page(query, { ...options, cursor }), options);
      ({ cursor, hasMore } = page);
      yield page;
    }
  }

  /** Every page, and then each new one as it comes, through any outage, until the loop ends or `signal` aborts. */
  async *follow<const Root extends Query>(
    query: Root,
    options: FollowOptions = {},
  ): AsyncGenerator<FeedPage<FeedNodeOf<Root>>> {
    const { transport } = this;
    let { cursor } = options;
    // The first request does not wait, so that the reader learns when it is up to date.
    let waitSeconds = 0;
    const read = () => {
      const limits = [
        AbortSignal.timeout(waitSeconds * 1000 + SILENCE_MS),
        ...(options.signal ? [options.signal] : []),
      ];
      return this.page(query, { cursor, waitSeconds, signal: AbortSignal.any(limits) });
    };
    async function* readOn() {
      for (;;) {
        const page = await read();
        [cursor, waitSeconds] = [page.cursor, page.hasMore ? 0 : WAIT_SECONDS];
        yield page;
      }
    }
    for await (const event of reconnecting(transport, options.signal, readOn)) {
      if ('type' in event) options.onRetry?.(event.error);
      else yield event;
    }
  }

  /** The answer now, and again whenever it has changed, until the loop ends or `signal` aborts. It reconnects by itself. */
  live<const Queries extends readonly Query[]>(
    queries: Queries,
    { signal }: CallOptions = {},
  ): AsyncGenerator<LiveEvent<GraphResult<Queries>>> {
    const { transport } = this;
    return reconnecting(transport, signal, async function* () {
      const request = { signal, body: queries, headers: { 'ordna-min-position': transport.position } };
      // After an `error` event the stream ends, and the next connection is refused if the error lasts.
      for await (const message of eventsOf(transport, 'POST', '/resources/graph', request)) {
        if (message !== 'connected' && message.event === 'answer')
          yield { type: 'answer', answer: parseJson(message.data) as GraphResult<Queries> } as const;
      }
    });
  }
}
