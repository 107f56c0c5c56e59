import { parseClientScopes, parseScope } from '#access';
import type { IamClient } from '#client';
import { useState } from 'react';
import { v7 as newId } from 'uuid';
import { client as api } from '../session/client.js';
import { ConfirmButton, useDialog } from '../ui/dialog.js';
import { Choice, Field, LinesField, type FormValues } from '../ui/form.js';
import { SecretDialog } from '../ui/secret-dialog.js';
import { Badge, Chips, Facts, Time } from '../ui/values.js';
import { inWords } from '../ui/wording.js';
import { Directory, type DirectoryProps } from './directory.js';
import { IdentityHeader, nameOf } from './identity-header.js';
import { PermissionLines } from './permission-picker.js';
import { RightsFields, rightsFromForm, RightsSection } from './rights.js';
import { SaveDialog } from './save-dialog.js';

const { clients } = api.iam;

const GRANT_TYPES = [
  { type: 'client_credentials', hint: 'Acts as itself, with its secret' },
  { type: 'authorization_code', hint: 'Acts for a person who signs in' },
  { type: 'refresh_token', hint: 'Keeps that person signed in' },
] as const;

/** Scopes without a permission give no rights. No scopes at all would give every right. */
const SIGN_IN_ONLY = ['openid'];

export function Clients({ tabs }: DirectoryProps) {
  return (
    <Directory<'client', IamClient>
      noun="client"
      tabs={tabs}
      purpose="A client is a program that gets tokens through OAuth."
      list={(query, options) => clients.list({ ...query, includeSuspended: true }, options)}
      get={(id, options) => clients.get(id, options)}
      keyOf={({ id }) => id}
      row={(client) => ({
        name: nameOf(client),
        about: client.description ?? inWords(client.clientType),
        aside: client.suspendedAt ? <Badge state="suspended" /> : client.isSystem && <Badge state="system" />,
      })}
      detail={(client) => <ClientDetail client={client} />}
      createDialog={<ClientDialog />}
    />
  );
}

function ClientDetail({ client }: { client: IamClient }) {
  const chips = (items: string[]) => items.length > 0 && <Chips items={items} />;
  return (
    <>
      <IdentityHeader identity={client} editDialog={<ClientDialog client={client} />}>
        <SecretButton client={client} />
      </IdentityHeader>
      {client.isSystem && <p className="note">This client is part of Ordna, and cannot be changed.</p>}
      {parseClientScopes(client.scopes)?.length === 0 && (
        <p className="note">
          Its scopes name no permission, so its tokens may do nothing yet. Edit it to add some.
        </p>
      )}
      <Facts
        facts={[
          ['Client id', <code>{client.id}</code>],
          ['Description', client.description],
          ['Type', inWords(client.clientType)],
          ['Secret', client.hasSecret ? 'Set' : 'None'],
          ['Grant types', chips(client.grantTypes)],
          ['Redirect URIs', chips(client.redirectUris)],
          ['Scopes', chips(client.scopes) || 'None, so its tokens are not bounded'],
          ['Last active', client.lastActiveAt ? <Time at={client.lastActiveAt} /> : 'Never'],
        ]}
      />
      <RightsSection identity={client} />
    </>
  );
}

function SecretButton({ client }: { client: IamClient }) {
  const show = useDialog();
  return (
    <ConfirmButton
      action="New secret"
      title={`Give ${nameOf(client)} a new secret?`}
      onSubmit={() => clients.renewSecret(client.id)}
      onDone={({ secret }) =>
        show(
          <SecretDialog title="Client secret" secret={secret}>
            Use it with the client id <code>{client.id}</code>.
          </SecretDialog>,
        )
      }
    >
      {client.hasSecret
        ? 'The old secret stops working, and the client’s own sessions end.'
        : 'From then on, the client must send the secret to get tokens.'}
    </ConfirmButton>
  );
}

function ClientDialog({ client }: { client?: IamClient }) {
  const [id] = useState(() => client?.id ?? newId());
  const granted = client?.grantTypes ?? ['client_credentials'];

  function save(values: FormValues) {
    const properties = {
      ...client?.properties,
      name: values.text('name'),
      description: values.text('description') || null,
      grantTypes: values.all('grantTypes'),
      redirectUris: values.lines('redirectUris'),
      scopes: scopesFrom(values),
    };
    return clients.put(id, { properties, ...rightsFromForm(values) }, { etag: client?.etag });
  }

  return (
    <SaveDialog noun="client" name={client && nameOf(client)} onSubmit={save}>
      <div className="side-by-side">
        <Field label="Name" name="name" required defaultValue={client?.name ?? ''} />
        <Field label="Description" name="description" defaultValue={client?.description ?? ''} />
      </div>
      <fieldset>
        <legend>Grant types</legend>
        {GRANT_TYPES.map(({ type, hint }) => (
          <Choice
            key={type}
            name="grantTypes"
            value={type}
            label={inWords(type)}
            hint={hint}
            defaultChecked={granted.includes(type)}
          />
        ))}
      </fieldset>
      <LinesField label="Redirect URIs" name="redirectUris" lines={client?.redirectUris} hint="One a line." />
      <PermissionLines
        label="Scopes"
        name="scopes"
        lines={client?.scopes ?? SIGN_IN_ONLY}
        hint="The most that its tokens may do. With no permission here they may do nothing, whoever they act for."
      />
      <Choice
        label="No scopes"
        name="unbounded"
        hint="Its tokens may do all that their user, or the client itself, may."
        defaultChecked={client?.scopes.length === 0}
      />
      <RightsFields identity={client} />
    </SaveDialog>
  );
}

function scopesFrom(values: FormValues): string[] {
  const scopes = values.lines('scopes');
  if (!values.raw('unbounded')) return scopes.length > 0 ? scopes : SIGN_IN_ONLY;
  if (parseScope(scopes.join(' ')))
    throw new Error('Either name permissions under Scopes, or choose “No scopes”.');
  return [];
}
