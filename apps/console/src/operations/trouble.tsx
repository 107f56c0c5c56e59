import type { Signal } from '#client';
import { isOwnSignalKey, signalResource } from '#contracts';
import { useQuery } from '@tanstack/react-query';
import { Link } from 'wouter';
import { client } from '../session/client.js';
import { POLL_MS } from '../session/live-query.js';
import { useViewer } from '../session/viewer.js';
import { ConfirmButton } from '../ui/dialog.js';
import { Icon } from '../ui/icon.js';
import { Card } from '../ui/page.js';
import { messageOf } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { Badge, Time } from '../ui/values.js';
import { countText } from '../ui/wording.js';

const MAX_SHOWN = 50;

/** Errors, and then warnings. */
function troubleIn(signals: Signal[]): Signal[] {
  return ['error', 'warning'].flatMap((wanted) => signals.filter(({ severity }) => severity === wanted));
}

/** Stands above every page while something is wrong. It polls, and so leaves the browser's connections to the page. */
export function TroubleBanner() {
  const { data = [], error } = useQuery({
    queryKey: ['trouble'],
    queryFn: async ({ signal }) => troubleIn(await client.signals.list('', { signal })),
    refetchInterval: POLL_MS,
    enabled: useViewer().mayWithin(['signals'], 'read'),
  });
  const [worst] = data;
  const text = error ? `The state of Ordna is not known. ${messageOf(error)}` : worst?.message;
  return (
    <aside className="trouble-banner" aria-label="Trouble" aria-live="polite">
      {text !== undefined && (
        <Link href="/operations" className={error || worst?.severity === 'error' ? 'note bad' : 'note'}>
          <Icon name="alert" />
          <span>{text || worst?.key}</span>
          <b>{!error && data.length > 1 ? `and ${countText(data.length - 1)} more` : 'Details'}</b>
        </Link>
      )}
    </aside>
  );
}

export function Trouble({ signals, isLive }: { signals: Signal[]; isLive: boolean }) {
  const viewer = useViewer();
  const trouble = troubleIn(signals);
  if (trouble.length === 0)
    return (
      isLive &&
      signals.length > 0 && (
        <p className="all-well">
          <Icon name="check" /> No signal that you may read reports trouble.
        </p>
      )
    );
  // Ordna would only report its own again.
  const mayDismiss = ({ key }: Signal) =>
    !isOwnSignalKey(key) && !key.startsWith('webhooks/') && viewer.may(signalResource(key), 'write');
  return (
    <Card title="Trouble" className={`trouble ${trouble[0]!.severity}`}>
      <Table
        label="Trouble"
        rows={trouble.slice(0, MAX_SHOWN)}
        keyOf={({ key }) => key}
        columns={[
          { title: 'Severity', kind: 'short', cell: ({ severity }) => <Badge state={severity} /> },
          { title: 'What', cell: ({ message }) => message },
          { title: 'Signal', cell: ({ key }) => <code>{key}</code> },
          { title: 'Updated', kind: 'number', cell: ({ updatedAt }) => <Time at={updatedAt} /> },
          {
            title: 'Actions',
            kind: 'actions',
            cell: (signal) => mayDismiss(signal) && <DismissButton signalKey={signal.key} />,
          },
        ]}
      />
      {trouble.length > MAX_SHOWN && (
        <p className="hint">{countText(trouble.length - MAX_SHOWN)} more are under Signals.</p>
      )}
    </Card>
  );
}

function DismissButton({ signalKey }: { signalKey: string }) {
  return (
    <ConfirmButton
      action="Dismiss"
      label={`Dismiss ${signalKey}`}
      title={`Dismiss ${signalKey}?`}
      notice="The signal is removed."
      onSubmit={() => client.signals.remove(signalKey)}
    >
      It is removed for everyone, until it is reported again.
    </ConfirmButton>
  );
}
