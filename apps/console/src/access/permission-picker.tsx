import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { client } from '../session/client.js';
import { useViewer, type Viewer } from '../session/viewer.js';
import { LinesField, SelectField } from '../ui/form.js';
import { Loaded } from '../ui/states.js';

interface Props {
  label: string;
  name: string;
  lines?: string[];
  hint: ReactNode;
}

/** What the permissions mean whose names do not say it. */
const MEANINGS: Record<string, string> = {
  '*': 'everything',
  query: 'find them',
  field: 'read all fields',
  reindex: 'rebuild the search index',
  applyCommands: 'make any change',
  getCheckpoints: 'read the history',
};

/** Permissions as lines of text, which a picker adds to. */
export function PermissionLines({ lines = [], ...field }: Props) {
  const [text, setText] = useState(lines.join('\n'));
  const add = (ace: string) => setText([...new Set([...text.split('\n').filter(Boolean), ace])].join('\n'));
  return (
    <div className="field">
      <LinesField
        {...field}
        defaultValue={undefined}
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
      <details className="picker">
        <summary>Pick for “{field.label}”</summary>
        <Picker onAdd={add} />
      </details>
    </div>
  );
}

function Picker({ onAdd }: { onAdd: (ace: string) => void }) {
  const viewer = useViewer();
  const query = useQuery({
    queryKey: ['permissions'],
    queryFn: ({ signal }) => client.auth.permissions({ signal }),
  });
  const [chosen, setChosen] = useState({ resource: 'graph/order', permission: '', attribute: '' });

  return (
    <Loaded query={query} rows={2}>
      {(held) => {
        const current = held.find(({ resource }) => resource === chosen.resource) ?? held[0];
        if (!current) return <p className="muted">You hold no permission that you could pass on.</p>;
        const { resource, permissions } = current;
        const attributes = attributesOf(viewer, resource);
        // The narrowest useful one is the default, so that a hasty click grants little.
        const usual =
          permissions.find((each) => ['query', 'read', 'getCheckpoints'].includes(each)) ??
          permissions.at(-1)!;
        const permission = permissions.includes(chosen.permission) ? chosen.permission : usual;
        const attribute = attributes.includes(chosen.attribute) ? chosen.attribute : '';
        const ace = `${attribute && `${attribute}@`}${resource}${permission === '*' ? '' : `:${permission}`}`;
        const select = (label: string, key: keyof typeof chosen, value: string, options: ReactNode) => (
          <SelectField
            label={label}
            value={value}
            onChange={({ target }) => setChosen({ ...chosen, [key]: target.value })}
          >
            {options}
          </SelectField>
        );
        return (
          <div className="side-by-side">
            {select(
              'Resource',
              'resource',
              resource,
              held.map((each) => <option key={each.resource}>{each.resource}</option>),
            )}
            {select(
              'Permission',
              'permission',
              permission,
              permissions.map((each) => (
                <option key={each} value={each}>
                  {each}
                  {MEANINGS[each] && ` (${MEANINGS[each]})`}
                </option>
              )),
            )}
            {attributes.length > 0 &&
              select(
                'Only where this matches an attribute',
                'attribute',
                attribute,
                <>
                  <option value="">Everywhere</option>
                  {attributes.map((each) => (
                    <option key={each}>{each}</option>
                  ))}
                </>,
              )}
            <button type="button" onClick={() => onAdd(ace)}>
              Add <code>{ace}</code>
            </button>
          </div>
        );
      }}
    </Loaded>
  );
}

/** The fields by which a grant on the resource can be limited. For all nodes at once, they are the order's. */
function attributesOf({ meta }: Viewer, resource: string): string[] {
  const [root, node = 'order'] = resource.split('/');
  const fields = root === 'graph' || root === 'actors' ? (meta.nodes[node]?.fields ?? {}) : {};
  return Object.keys(fields).filter((name) => /text|enum/.test(fields[name]!.type));
}
