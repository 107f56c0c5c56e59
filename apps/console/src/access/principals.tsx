import type { Principal } from '#client';
import { useState } from 'react';
import { v7 as newId } from 'uuid';
import { client } from '../session/client.js';
import { useViewer } from '../session/viewer.js';
import { ConfirmButton, useDialog } from '../ui/dialog.js';
import { Field, type FormValues } from '../ui/form.js';
import { Section } from '../ui/page.js';
import { SecretDialog } from '../ui/secret-dialog.js';
import { Badge, Chips, Facts, Time } from '../ui/values.js';
import { Directory, type DirectoryProps } from './directory.js';
import { IdentityHeader, nameOf, useAuthorityOver } from './identity-header.js';
import { RightsFields, rightsFromForm, RightsSection } from './rights.js';
import { SaveDialog } from './save-dialog.js';
import { Sessions } from './sessions.js';

const { principals } = client.iam;

export function Principals({ tabs }: DirectoryProps) {
  return (
    <Directory<'principal', Principal>
      noun="principal"
      tabs={tabs}
      purpose="A principal is a person who signs in."
      list={(query, options) => principals.list({ ...query, includeSuspended: true }, options)}
      get={(id, options) => principals.get(id, options)}
      keyOf={({ id }) => id}
      row={(principal) => ({
        name: nameOf(principal),
        about: [principal.email, principal.hasSecondFactor && 'second factor'].filter(Boolean).join(' · '),
        aside: principal.suspendedAt ? <Badge state="suspended" /> : <Chips items={principal.roles} />,
      })}
      detail={(principal) => <PrincipalDetail principal={principal} />}
      createDialog={<PrincipalDialog />}
    />
  );
}

function PrincipalDetail({ principal }: { principal: Principal }) {
  const { id, email, phone, createdAt, lastActiveAt, suspendedAt, hasSecondFactor, linkedIssuers } =
    principal;
  const isSelf = useViewer().me.id === id;
  const mayRevoke = useAuthorityOver(principal)('write') || isSelf;
  return (
    <>
      <IdentityHeader identity={principal} editDialog={<PrincipalDialog principal={principal} />}>
        {email && <ResetButton principal={principal} />}
        {hasSecondFactor && (
          <ConfirmButton
            action="Reset second factor"
            title={`Reset the second factor of ${nameOf(principal)}?`}
            notice="The second factor is removed."
            onSubmit={() => principals.resetSecondFactor(id)}
          >
            Its sign-ins end, and its password alone signs it in until it sets up a new factor.
          </ConfirmButton>
        )}
        {linkedIssuers.length > 0 && (
          <ConfirmButton
            action="Unlink"
            title={`Unlink ${nameOf(principal)} from company sign-in?`}
            notice="The principal is unlinked."
            onSubmit={() => principals.unlinkProviders(id)}
          >
            It loses the roles that came from there. The next sign-in with its e-mail address links it anew.
          </ConfirmButton>
        )}
      </IdentityHeader>
      <Facts
        facts={[
          ['E-mail', email],
          ['Phone', phone],
          ['Password', passwordState(principal)],
          ['Second factor', hasSecondFactor ? 'On' : 'Off'],
          ['Company sign-in', linkedIssuers.join(', ')],
          ['Last active', lastActiveAt ? <Time at={lastActiveAt} /> : 'Never'],
          ['Suspended', suspendedAt && <Time at={suspendedAt} />],
          ['Created', <Time at={createdAt} />],
          ['Id', <code>{id}</code>],
        ]}
      />
      <RightsSection identity={principal} />
      <Section title="Sessions">
        <Sessions principalId={id} mayRevoke={mayRevoke} />
      </Section>
    </>
  );
}

function passwordState({ passwordLogin, passwordExpiresAt }: Principal) {
  if (!passwordExpiresAt) return passwordLogin ? 'Set' : 'None yet. Reset it to give a temporary one.';
  return (
    <>
      Temporary, until <Time at={passwordExpiresAt} />
    </>
  );
}

function ResetButton({ principal }: { principal: Principal }) {
  const show = useDialog();
  return (
    <ConfirmButton
      action="Reset password"
      title={`Reset the password of ${nameOf(principal)}?`}
      onSubmit={() => principals.resetPassword(principal.id)}
      onDone={({ temporaryPassword, expiresAt }) =>
        show(
          <SecretDialog title="Temporary password" secret={temporaryPassword}>
            {principal.email} can sign in with it once, until <Time at={expiresAt} />, and must then choose a
            new one.
          </SecretDialog>,
        )
      }
    >
      Its sessions end, and you get a temporary password to pass on.
    </ConfirmButton>
  );
}

function PrincipalDialog({ principal }: { principal?: Principal }) {
  // A second try, after an answer was lost, must not create a second principal.
  const [id] = useState(() => principal?.id ?? newId());

  function save(values: FormValues) {
    const given = {
      name: values.text('name'),
      email: values.text('email') || null,
      phone: values.text('phone') || null,
    };
    const properties = { ...principal?.properties, ...given };
    return principals.put(id, { properties, ...rightsFromForm(values) }, { etag: principal?.etag });
  }

  return (
    <SaveDialog noun="principal" name={principal && nameOf(principal)} onSubmit={save}>
      <Field label="Name" name="name" required defaultValue={principal?.name ?? ''} />
      <div className="side-by-side">
        <Field label="E-mail" name="email" inputMode="email" defaultValue={principal?.email ?? ''} />
        <Field label="Phone" name="phone" type="tel" defaultValue={principal?.phone ?? ''} />
      </div>
      <RightsFields identity={principal} />
    </SaveDialog>
  );
}
