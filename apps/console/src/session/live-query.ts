import type { Query } from '#client';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useEffect, useState } from 'react';
import { client } from './client.js';
import { useIsLastUsed } from './connections.js';
import { queryClient } from './query-client.js';

interface Options {
  enabled?: boolean;
  /** How the answer is kept current. */
  by?: 'stream' | 'polling' | 'nothing';
  /** Shows the answer to the previous queries until the new one is there. */
  keepsPrevious?: boolean;
}

export const POLL_MS = 4000;
/** A query that is replaced sooner than this, as while someone types, opens no stream. */
const SETTLE_MS = 400;

/** The answer to graph queries, kept current. Only the tab that was last used streams; others in view poll. */
export function useLive<Answer>(
  queries: Query[],
  { enabled = true, by = 'stream', keepsPrevious }: Options = {},
) {
  const text = JSON.stringify(queries);
  const queryKey = ['live', text];
  const [streamed, setStreamed] = useState<string>();
  const query = useQuery({
    queryKey,
    queryFn: ({ signal }) => client.graph.query(queries, { signal }) as Promise<Answer>,
    enabled,
    placeholderData: keepsPrevious ? keepPreviousData : undefined,
    refetchInterval: ({ state }) =>
      by !== 'nothing' && streamed !== text && state.data !== undefined && POLL_MS,
  });
  const isStreaming =
    useIsLastUsed() && enabled && by === 'stream' && query.isSuccess && !query.isPlaceholderData;

  useEffect(() => {
    if (!isStreaming) return;
    const stop = new AbortController();
    async function follow() {
      for await (const event of client.changes.live(queries, stop)) {
        setStreamed(event.type === 'answer' ? text : undefined);
        if (event.type !== 'answer') continue;
        // A request that is under way might otherwise replace this answer with an older one.
        await queryClient.cancelQueries({ queryKey });
        if (!stop.signal.aborted) queryClient.setQueryData(queryKey, event.answer);
      }
    }
    // If the stream is refused, polling takes over and shows why.
    const timer = setTimeout(() => void follow().catch(() => setStreamed(undefined)), SETTLE_MS);
    return () => {
      clearTimeout(timer);
      stop.abort();
      setStreamed(undefined);
    };
  }, [isStreaming, text]);

  return query;
}
