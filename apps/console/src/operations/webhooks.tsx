import type { Signal } from '#client';
import { useMutation, useQuery } from '@tanstack/react-query';
import { client } from '../session/client.js';
import { POLL_MS } from '../session/live-query.js';
import { useViewer } from '../session/viewer.js';
import { useNotify } from '../ui/notices.js';
import { Card } from '../ui/page.js';
import { Loaded, messageOf } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { Badge, Time } from '../ui/values.js';
import { countText } from '../ui/wording.js';

interface Row {
  key: string;
  url?: string;
  state?: string;
  backlog?: number;
  lastError?: string | null;
  deliveredAt?: string | null;
}

const PREFIX = 'webhooks/';
const STATES = ['current', 'delivering', 'failing'];
/** The server counts no further. */
const MAX_BACKLOG = 10_000;

/** A webhook's address needs one permission, and its signal another. A viewer may hold either. */
export function Webhooks({ signals }: { signals: Signal[] }) {
  const viewer = useViewer();
  const mayList = viewer.mayWithin(['webhooks'], 'read');
  const query = useQuery({
    queryKey: ['webhooks'],
    queryFn: ({ signal }) => client.webhooks.list({ signal }),
    refetchInterval: POLL_MS,
    enabled: mayList,
  });
  const rows = new Map<string, Row>(query.data?.map((webhook) => [webhook.key, webhook]));
  for (const signal of signals.filter(
    ({ key, properties }) => key.startsWith(PREFIX) && STATES.includes(String(properties.state)),
  )) {
    const key = signal.key.slice(PREFIX.length);
    const { state, backlog, lastError } = signal.properties;
    rows.set(key, {
      lastError: typeof lastError === 'string' ? lastError : null,
      ...rows.get(key),
      key,
      state: String(state),
      backlog: Number(backlog) || 0,
    });
  }
  if (!mayList && rows.size === 0) return null;

  return (
    <Card title="Webhooks">
      <Loaded query={{ ...query, data: mayList ? query.data : [] }} rows={2}>
        {() =>
          rows.size === 0 ? (
            <p className="muted">There is none. A webhook posts the changes of a query to your address.</p>
          ) : (
            <Table
              label="Webhooks"
              rows={[...rows.values()].sort(
                (one, other) => Number(!one.lastError) - Number(!other.lastError),
              )}
              keyOf={({ key }) => key}
              columns={[
                {
                  title: 'Webhook',
                  cell: ({ key, url }) => (
                    <>
                      <strong>{key}</strong>
                      <p className="hint address">{url}</p>
                    </>
                  ),
                },
                { title: 'State', kind: 'short', cell: ({ state }) => state && <Badge state={state} /> },
                {
                  title: 'Last error',
                  cell: ({ lastError }) => lastError && <span className="hint error">{lastError}</span>,
                },
                {
                  title: 'Backlog',
                  kind: 'number',
                  cell: ({ backlog }) =>
                    backlog !== undefined && countText(backlog) + (backlog >= MAX_BACKLOG ? '+' : ''),
                },
                {
                  title: 'Delivered',
                  kind: 'number',
                  cell: ({ deliveredAt }) =>
                    deliveredAt !== undefined && (deliveredAt ? <Time at={deliveredAt} /> : 'Never'),
                },
                {
                  title: 'Actions',
                  kind: 'actions',
                  cell: ({ key }) => viewer.may(['webhooks', key], 'write') && <TestButton webhook={key} />,
                },
              ]}
            />
          )
        }
      </Loaded>
    </Card>
  );
}

function TestButton({ webhook }: { webhook: string }) {
  const notify = useNotify();
  const { mutate, isPending } = useMutation({
    mutationFn: () => client.webhooks.test(webhook),
    onSuccess: ({ delivered, error }) =>
      notify(delivered ? `${webhook} took the test delivery.` : `The test of ${webhook} failed: ${error}`),
    onError: (error) => notify(messageOf(error)),
  });
  return (
    <button aria-label={`Test ${webhook}`} aria-disabled={isPending} onClick={() => isPending || mutate()}>
      Test
    </button>
  );
}
