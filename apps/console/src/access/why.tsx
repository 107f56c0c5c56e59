import type { Explanation } from '#client';
import { useQuery } from '@tanstack/react-query';
import { client } from '../session/client.js';
import { useViewer } from '../session/viewer.js';
import { changeAddress, useParameters } from '../ui/address-bar.js';
import { Field, Form, SelectField } from '../ui/form.js';
import { Card, Page } from '../ui/page.js';
import { Empty, Loaded } from '../ui/states.js';
import { Badge } from '../ui/values.js';
import { inWords } from '../ui/wording.js';
import type { DirectoryProps } from './directory.js';
import { nameOf } from './identity-header.js';
import type { Identity } from './rights.js';

const QUESTIONS: [question: string, root: string, permission: string][] = [
  ['Find the order', 'graph', 'query'],
  ['Read the buyer’s name', 'graph', 'field:invoiceAddress:name'],
  ['Read the buyer’s e-mail address', 'graph', 'field:invoiceAddress:email'],
  ['Read its total', 'graph', 'field:orderTotal'],
  ['Read its history', 'actors', 'getCheckpoints'],
  ['Write a note', 'actors', 'applyCommands:addNote'],
  ['Change the invoice address', 'actors', 'applyCommands:setInvoiceAddress'],
  ['Confirm or cancel it', 'actors', 'applyCommands:setOrderState'],
];

export function Why({ tabs }: DirectoryProps) {
  const viewer = useViewer();
  const { identity, order = '', permission = '' } = useParameters();
  const kinds = (['principals', 'clients'] as const).filter((kind) =>
    viewer.mayWithin(['iam', kind], 'read'),
  );
  const identities = useQuery({
    queryKey: ['all identities', kinds],
    queryFn: ({ signal }) =>
      Promise.all(
        kinds.map(async (kind) => ({
          kind,
          all: await Array.fromAsync<Identity>(
            client.iam[kind].all({ sortBy: 'name', includeSuspended: true }, { signal }),
          ),
        })),
      ),
  });

  return (
    <Page title="Access" className="why" tools={tabs}>
      <Card title="Why may they see that?">
        <Loaded query={identities} rows={2}>
          {(groups) => (
            <Form
              action="Explain"
              onSubmit={(values) =>
                Promise.resolve(
                  changeAddress({
                    identity: values.raw('identity'),
                    order: values.text('order'),
                    permission: values.text('permission'),
                  }),
                )
              }
            >
              <div className="side-by-side">
                <SelectField label="Identity" name="identity" required defaultValue={identity ?? ''}>
                  <option value="" disabled>
                    Choose…
                  </option>
                  {groups.map(({ kind, all }) => (
                    <optgroup key={kind} label={inWords(kind)}>
                      {all.map((each) => (
                        <option key={each.id} value={each.id}>
                          {nameOf(each)}
                          {'email' in each && each.email && ` (${each.email})`}
                        </option>
                      ))}
                    </optgroup>
                  ))}
                </SelectField>
                <Field
                  label="Order number"
                  name="order"
                  defaultValue={order}
                  hint="Empty asks about orders in general."
                />
                <Field
                  label="Another permission"
                  name="permission"
                  defaultValue={permission}
                  hint="Such as field:tags, or rewind."
                />
              </div>
            </Form>
          )}
        </Loaded>
      </Card>
      <div className="card">
        {identity ? (
          <Answers identityId={identity} order={order} permission={permission} />
        ) : (
          <Empty icon="key" title="Choose an identity">
            <p>You see what it may do with an order, and which grant decides that.</p>
          </Empty>
        )}
      </div>
    </Page>
  );
}

function Answers({
  identityId,
  order,
  permission,
}: {
  identityId: string;
  order: string;
  permission: string;
}) {
  const own: typeof QUESTIONS = permission
    ? [[permission, /^(query|field|reindex)\b/.test(permission) ? 'graph' : 'actors', permission]]
    : [];
  const query = useQuery({
    queryKey: ['explain', identityId, order, permission],
    queryFn: ({ signal }) =>
      Promise.all(
        [...own, ...QUESTIONS].map(async ([question, root, permission]): Promise<[string, Explanation]> => {
          const resource = [root, 'order', order].filter(Boolean).join('/');
          return [question, await client.iam.explain({ identityId, resource, permission }, { signal })];
        }),
      ),
  });
  return (
    <Loaded query={query} rows={8}>
      {(answers) => (
        <ul className="answers" aria-label="Answers">
          {answers.map(([question, { allowed, reason }]) => (
            <li key={question}>
              <strong>{question}</strong> <Badge state={allowed ? 'allowed' : 'refused'} />
              <p className="muted">{reason}</p>
            </li>
          ))}
        </ul>
      )}
    </Loaded>
  );
}
