import type { Signal } from '#client';
import { useState } from 'react';
import { Card } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { Badge, Time } from '../ui/values.js';

const SEVERITY_ORDER = ['error', 'warning', 'information'];
const MAX_SHOWN = 200;

export function Liveness({ signals }: { signals: Signal[] }) {
  const under = (prefix: string) => signals.filter(({ key }) => key.startsWith(prefix));
  const parts = [...under('services/'), ...under('servers/')];
  if (parts.length === 0) return null;
  return (
    <ul className="liveness" aria-label="Services">
      {parts.map(({ key, message, properties: { service, server, state } }) => (
        <li key={key} className="card" title={message}>
          <strong>{String(service ?? server)}</strong>
          <Badge state={String(state)} />
        </li>
      ))}
    </ul>
  );
}

export function AllSignals({ signals }: { signals: Signal[] }) {
  const [text, setText] = useState('');
  const matching = signals
    .filter(({ key, message, severity }) =>
      `${key} ${message} ${severity}`.toLowerCase().includes(text.toLowerCase()),
    )
    .sort((one, other) => SEVERITY_ORDER.indexOf(one.severity) - SEVERITY_ORDER.indexOf(other.severity));
  const filter = (
    <input
      type="search"
      aria-label="Filter the signals"
      placeholder="Filter"
      value={text}
      onChange={({ target }) => setText(target.value)}
    />
  );
  return (
    <Card title="Signals" tools={filter}>
      {matching.length === 0 ? (
        <Empty icon="pulse" title={text ? 'No signal matches' : 'No signal that you may read is set'} />
      ) : (
        <Table
          label="Signals"
          rows={matching.slice(0, MAX_SHOWN)}
          keyOf={({ key }) => key}
          columns={[
            { title: 'Severity', kind: 'short', cell: ({ severity }) => <Badge state={severity} /> },
            { title: 'Key', cell: ({ key }) => <code>{key}</code> },
            { title: 'Message', cell: ({ message }) => message },
            {
              title: 'Updated',
              kind: 'number',
              cell: ({ updatedAt }) => <Time at={updatedAt} format="clock" />,
            },
          ]}
        />
      )}
      {matching.length > MAX_SHOWN && (
        <p className="hint">{matching.length - MAX_SHOWN} more. Filter to see them.</p>
      )}
    </Card>
  );
}
