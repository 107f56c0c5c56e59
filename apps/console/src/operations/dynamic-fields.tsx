import type { GraphMeta, Signal } from '#client';
import type { FieldMeta } from '#contracts';
import { isJsonObject } from '#json';
import { useQuery } from '@tanstack/react-query';
import { useEffect } from 'react';
import { refreshViewer } from '../session/query-client.js';
import { client } from '../session/client.js';
import { useViewer } from '../session/viewer.js';
import { ConfirmButton, DialogButton } from '../ui/dialog.js';
import { Icon } from '../ui/icon.js';
import { Card } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { Badge, Chips, Progress } from '../ui/values.js';
import { DefineFieldDialog, nodesOpenToFields } from './define-field.js';

const SHOWN_VALUES = 6;

interface DynamicField extends FieldMeta {
  node: string;
  name: string;
}

const registryKeyOf = ({ node, name }: DynamicField) => `graph/${node}/fields/${name}`;

export function DynamicFields({ signals }: { signals: Signal[] }) {
  const viewer = useViewer();
  const fields = dynamicFieldsOf(viewer.meta);
  const sourceOf = useSources();
  const indexSignals = signals.filter(({ key }) => key.startsWith('graph/fields/'));

  // The signals are the first sign that someone else has defined or removed a field, so reload the model.
  const states = indexSignals.map(({ key, code }) => key + code).join();
  useEffect(() => void refreshViewer(), [states]);

  const define = nodesOpenToFields(viewer).length > 0 && (
    <DialogButton dialog={<DefineFieldDialog />}>
      <Icon name="plus" /> Define a field
    </DialogButton>
  );
  const indexOf = (field: DynamicField) => (
    <IndexState
      field={field}
      signal={indexSignals.find(({ key }) => key === `graph/fields/${field.node}/${field.name}`)}
    />
  );
  const removal = (field: DynamicField) =>
    viewer.may(['registry', ...registryKeyOf(field).split('/')], 'write') && <RemoveButton field={field} />;

  return (
    <Card title="Dynamic fields" tools={define}>
      {fields.length === 0 ? (
        <Empty title="No dynamic field is defined">
          <p>A defined field gets an index, so that queries can filter and sort by it.</p>
        </Empty>
      ) : (
        <Table
          label="Dynamic fields"
          rows={fields}
          keyOf={registryKeyOf}
          columns={[
            { title: 'Field', cell: ({ name }) => <strong>{name}</strong> },
            { title: 'Node', kind: 'short', cell: ({ node }) => node },
            { title: 'Type', kind: 'short', cell: ({ type }) => type },
            { title: 'Source', cell: (field) => sourceOf(field) && <code>{sourceOf(field)}</code> },
            { title: 'Values in use', cell: ({ values }) => !!values?.length && <Values values={values} /> },
            { title: 'Index', cell: indexOf },
            { title: 'Actions', kind: 'actions', cell: removal },
          ]}
        />
      )}
    </Card>
  );
}

/** A typed node repeats the fields of its base node, which are listed once. */
function dynamicFieldsOf({ nodes }: GraphMeta): DynamicField[] {
  return Object.entries(nodes).flatMap(([node, { fields }]) => {
    const inherited = node.includes('.') ? nodes[node.split('.')[0]!]?.fields : undefined;
    return Object.entries(fields)
      .filter(([name, { custom }]) => custom && !inherited?.[name]?.custom)
      .map(([name, field]) => ({ ...field, node, name }));
  });
}

function useSources(): (field: DynamicField) => string | undefined {
  const { data: entries } = useQuery({
    queryKey: ['registry'],
    queryFn: ({ signal }) => client.registry.list('graph', { signal }),
    enabled: useViewer().mayWithin(['registry', 'graph'], 'read'),
  });
  return (field) => {
    const definition = entries?.find(({ key }) => key === registryKeyOf(field))?.value;
    return isJsonObject(definition) && typeof definition.source === 'string' ? definition.source : undefined;
  };
}

function Values({ values }: { values: string[] }) {
  const rest = values.length - SHOWN_VALUES;
  return <Chips items={rest > 0 ? [...values.slice(0, SHOWN_VALUES), `${rest} more`] : values} />;
}

function IndexState({ field, signal }: { field: DynamicField; signal: Signal | undefined }) {
  if (!signal) return <Badge state={field.indexValid ? 'valid' : 'building'} />;
  const { state, done, total } = signal.properties as { state: string; done: number; total: number };
  return (
    <>
      <Badge state={state} />
      {state === 'building' && (
        <Progress label={`Progress of the index on ${field.name}`} done={done} total={total} />
      )}
      {state === 'failed' && <p className="hint error">{signal.message}</p>}
    </>
  );
}

function RemoveButton({ field }: { field: DynamicField }) {
  return (
    <ConfirmButton
      action="Remove"
      label={`Remove ${field.name}`}
      title={`Remove the field ${field.name}?`}
      notice={`The field ${field.name} is removed.`}
      isDangerous
      onSubmit={() => client.registry.remove(registryKeyOf(field))}
    >
      Its index is dropped, and queries that name the field will fail. The values stay in <code>dynamic</code>
      .
    </ConfirmButton>
  );
}
