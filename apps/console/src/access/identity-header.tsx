import { rightsOf } from '#access';
import type { ReactNode } from 'react';
import { client } from '../session/client.js';
import { useViewer } from '../session/viewer.js';
import { ConfirmButton, DialogButton } from '../ui/dialog.js';
import { closeDetail } from '../ui/split-view.js';
import { Badge } from '../ui/values.js';
import { useAllRoles, type Identity } from './rights.js';

export function nameOf(identity: Identity): string {
  return identity.name ?? (identity.type === 'principal' ? identity.email : null) ?? identity.id;
}

/** Says whether the viewer may change or delete the identity. */
export function useAuthorityOver(identity: Identity): (permission: 'write' | 'delete') => boolean {
  const viewer = useViewer();
  const { grants, attributes } = rightsOf(
    { roles: identity.roles, acl: identity.acl.entries, attributes: identity.accessAttributes },
    new Map(useAllRoles()?.map(({ key, acl }) => [key, acl.entries])),
  );
  const isSystem = identity.type === 'client' && identity.isSystem;
  const isWithinReach = !isSystem && viewer.holds(grants, attributes);
  return (permission) => isWithinReach && viewer.may(['iam', `${identity.type}s`, identity.id], permission);
}

interface Props {
  identity: Identity;
  editDialog: ReactNode;
  /** The button that renews its password or secret. */
  children: ReactNode;
}

export function IdentityHeader({ identity, editDialog, children }: Props) {
  const may = useAuthorityOver(identity);
  const isSelf = useViewer().me.id === identity.id;
  return (
    <>
      <header className="detail-head">
        <h2>{nameOf(identity)}</h2>
        <Badge state={identity.suspendedAt ? 'suspended' : 'active'} />
      </header>
      <div className="actions">
        {may('write') && <DialogButton dialog={editDialog}>Edit</DialogButton>}
        {/* Not offered on oneself: each signs the viewer out, a reset even before the new password is shown. */}
        {may('write') && !isSelf && children}
        {may('write') && !isSelf && <SuspensionButton identity={identity} />}
        {may('delete') && !isSelf && <DeleteButton identity={identity} />}
      </div>
    </>
  );
}

function SuspensionButton({ identity }: { identity: Identity }) {
  const { id, type, suspendedAt } = identity;
  const name = nameOf(identity);
  const [action, method, outcome] = suspendedAt
    ? (['Reactivate', 'reactivate', 'active again'] as const)
    : (['Suspend', 'suspend', 'suspended'] as const);
  return (
    <ConfirmButton<Identity>
      action={action}
      title={`${action} ${name}?`}
      notice={`${name} is ${outcome}.`}
      onSubmit={() => client.iam[`${type}s`][method](id)}
    >
      {suspendedAt
        ? `The ${type} can sign in again, with the rights it had.`
        : `Its sessions end at once, and the ${type} cannot sign in until it is reactivated.`}
    </ConfirmButton>
  );
}

function DeleteButton({ identity }: { identity: Identity }) {
  const { id, type } = identity;
  return (
    <ConfirmButton
      action="Delete"
      title={`Delete ${nameOf(identity)}?`}
      notice={`The ${type} is deleted.`}
      isDangerous
      onSubmit={() => client.iam[`${type}s`].delete(id).then(closeDetail)}
    >
      Its sessions end{type === 'principal' && ' and its personal data is erased'}. This cannot be undone.
    </ConfirmButton>
  );
}
