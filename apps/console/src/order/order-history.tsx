import type { AttributeTest } from '#access';
import { filterText, type Checkpoint, type JsonValue } from '#client';
import { useInfiniteQuery, useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { client } from '../session/client.js';
import { useViewer } from '../session/viewer.js';
import { Section } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { Time } from '../ui/values.js';
import { counted, inWords } from '../ui/wording.js';
import type { Order } from './order-queries.js';
import { valueText } from './order-values.js';

const PAGE_SIZE = 50;
const NAMED_IN_SUMMARY = 3;

/** Renders nothing if the viewer may not read this order's checkpoints. */
export function OrderHistory({ order }: { order: Order }) {
  const viewer = useViewer();
  // Optional attributes count as met: the graph tested them before it returned this order.
  const meets: AttributeTest = ({ key, values, isOptional }) =>
    isOptional ||
    [(order as Record<string, JsonValue>)[key] ?? []].flat().some((held) => values.includes(valueText(held)));
  const reference = [order.orderId, order.orderNumber].find(
    (name) => name && viewer.may(['actors', 'order', name], 'getCheckpoints', meets),
  );
  return reference ? <Timeline reference={reference} /> : null;
}

function Timeline({ reference }: { reference: string }) {
  const history = useInfiniteQuery({
    queryKey: ['history', reference],
    initialPageParam: null as string | null,
    async queryFn({ pageParam: after, signal }) {
      const message = { type: 'getCheckpoints', body: { after, limit: PAGE_SIZE } } as const;
      const { data } = await client.actors.send('order', reference, [message], { signal });
      return data.getCheckpoints as Checkpoint[];
    },
    getNextPageParam: (page) => page[PAGE_SIZE - 1]?.checkpointId,
    select: ({ pages }) => pages.flat(),
  });
  const nameOf = useAuthorNames(history.data ?? []);

  return (
    <Section title="History">
      <Loaded query={history} rows={2}>
        {(checkpoints) => (
          <ol className="timeline">
            {checkpoints.map((checkpoint) => (
              <Change
                key={checkpoint.checkpointId}
                checkpoint={checkpoint}
                author={nameOf(checkpoint.identityId)}
              />
            ))}
          </ol>
        )}
      </Loaded>
      {history.hasNextPage && (
        <button onClick={() => void history.fetchNextPage()}>Show later changes</button>
      )}
    </Section>
  );
}

function Change({ checkpoint: { timestamp, events }, author }: { checkpoint: Checkpoint; author: string }) {
  // One change can hold thousands of events, so they are drawn only when asked for.
  const [isOpen, setOpen] = useState(false);
  const kinds = [...new Set(events.map(({ type }) => inWords(type)))];
  return (
    <li>
      <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
        <summary>
          {kinds.slice(0, NAMED_IN_SUMMARY).join(' · ') || 'A change that you may not read'}
          {kinds.length > NAMED_IN_SUMMARY && ' …'}
          <span className="hint">
            <Time at={timestamp} /> · {author} · {counted(events.length, 'event')}
          </span>
        </summary>
        {isOpen &&
          events.map(({ type, v: _version, ...facts }, at) => (
            <p key={at} className="event">
              {inWords(type)} <span className="muted">{factsText(facts)}</span>
            </p>
          ))}
      </details>
    </li>
  );
}

function factsText(facts: Record<string, unknown>): string {
  return Object.entries(facts)
    .map(([key, value]) => `${key}: ${valueText(value as JsonValue)}`)
    .join(', ');
}

function useAuthorNames(checkpoints: Checkpoint[]): (id: string | null) => string {
  const viewer = useViewer();
  const { me } = viewer;
  const ids = [...new Set(checkpoints.flatMap(({ identityId }) => identityId ?? []))].filter(
    (id) => id !== me.id,
  );
  const { data } = useQuery({
    queryKey: ['authors', ids],
    enabled: ids.length > 0 && viewer.reads('identity', 'identityId') && viewer.reads('identity', 'name'),
    queryFn({ signal }) {
      const filter = `identityId in [${ids.map(filterText).join()}]`;
      return client.graph.page(
        { edge: 'identities', filter, node: { fields: ['identityId', 'name'] } },
        { signal },
      );
    },
  });
  return (id) => {
    if (id === null) return 'Ordna';
    if (id === me.id) return me.name ?? 'You';
    return data?.nodes.find(({ identityId }) => identityId === id)?.name ?? id;
  };
}
