import type { Signal } from '#client';
import { IMPORT_SIGNAL_PREFIX, type ImportSignalProperties } from '#contracts';
import { Card } from '../ui/page.js';
import { Table } from '../ui/table.js';
import { Badge, Progress, Time } from '../ui/values.js';

const MAX_SHOWN = 20;

/** The imports of the last day, from the command line or from any console. */
export function Imports({ signals }: { signals: Signal[] }) {
  // Anyone's own signal may have this prefix too.
  const imports = signals
    .filter(({ key, code }) => key.startsWith(IMPORT_SIGNAL_PREFIX) && code.startsWith('IMPORT_'))
    .map((signal) => ({ ...(signal.properties as Partial<ImportSignalProperties>), ...signal }))
    .sort(
      (one, other) =>
        Number(other.state === 'running') - Number(one.state === 'running') ||
        (one.state === 'running' ? 0 : other.updatedAt.localeCompare(one.updatedAt)),
    );
  if (imports.length === 0) return null;
  return (
    <Card title="Imports">
      <Table
        label="Imports"
        rows={imports.slice(0, MAX_SHOWN)}
        keyOf={({ key }) => key}
        columns={[
          {
            title: 'State',
            kind: 'short',
            cell: ({ state }) => <Badge state={state === 'running' ? 'importing' : String(state)} />,
          },
          {
            title: 'What',
            cell: ({ message, state, done, total }) => (
              <>
                {message}
                {state === 'running' && (
                  <Progress label={message} done={Number(done) || 0} total={Number(total) || 0} />
                )}
              </>
            ),
          },
          { title: 'Updated', kind: 'number', cell: ({ updatedAt }) => <Time at={updatedAt} /> },
        ]}
      />
    </Card>
  );
}
