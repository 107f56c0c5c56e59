import type { Role } from '#client';
import { client } from '../session/client.js';
import { useViewer } from '../session/viewer.js';
import { ConfirmButton, DialogButton } from '../ui/dialog.js';
import { Choice, Field, type FormValues } from '../ui/form.js';
import { Section } from '../ui/page.js';
import { closeDetail } from '../ui/split-view.js';
import { Badge, Chips } from '../ui/values.js';
import { Directory, type DirectoryProps } from './directory.js';
import { acesOf, PermissionsField, useAllRoles } from './rights.js';
import { SaveDialog } from './save-dialog.js';

const { roles } = client.iam;

export function Roles({ tabs }: DirectoryProps) {
  return (
    <Directory<'role', Role>
      noun="role"
      tabs={tabs}
      purpose="A role is a named set of permissions."
      list={(query, options) => roles.list({ ...query, includeSystem: true }, options)}
      get={(key, options) => roles.get(key, options)}
      keyOf={({ key }) => key}
      row={({ key, description, isSystem }) => ({
        name: key,
        about: description,
        aside: isSystem && <Badge state="system" />,
      })}
      detail={(role) => <RoleDetail role={role} />}
      createDialog={<RoleDialog />}
    />
  );
}

function RoleDetail({ role }: { role: Role }) {
  const viewer = useViewer();
  const may = (permission: string) =>
    !role.isSystem && viewer.may(['iam', 'roles'], permission) && viewer.holds(role.acl.entries);
  return (
    <>
      <header className="detail-head">
        <h2>{role.key}</h2>
        {role.isSystem && <Badge state="system" />}
      </header>
      <div className="actions">
        {may('write') && <DialogButton dialog={<RoleDialog role={role} />}>Edit</DialogButton>}
        {may('delete') && (
          <ConfirmButton
            action="Delete"
            title={`Delete ${role.key}?`}
            notice="The role is deleted."
            isDangerous
            onSubmit={() => roles.delete(role.key).then(closeDetail)}
          >
            Everyone who holds the role loses its permissions at once.
          </ConfirmButton>
        )}
      </div>
      {role.description && <p>{role.description}</p>}
      {role.requiresSecondFactor && (
        <p className="note">Its holders need a second factor to sign in with a password.</p>
      )}
      <Section title="Permissions">
        {role.acl.entries.length > 0 ? <Chips items={acesOf(role)} /> : <p className="muted">None.</p>}
      </Section>
    </>
  );
}

function RoleDialog({ role }: { role?: Role }) {
  const existing = useAllRoles();

  async function save(values: FormValues) {
    const key = role?.key ?? values.text('key');
    // A PUT would silently replace the existing role.
    if (!role && existing?.some((other) => other.key === key))
      throw new Error(`There is a role ${key} already.`);
    const body = {
      description: values.text('description') || null,
      acl: values.lines('acl'),
      requiresSecondFactor: values.raw('requiresSecondFactor') !== '',
    };
    return roles.put(key, body, { etag: role?.etag });
  }

  return (
    <SaveDialog noun="role" name={role?.key} onSubmit={save}>
      {!role && (
        <Field label="Key" name="key" required hint="A namespace and a capability, such as support:agent." />
      )}
      <Field label="Description" name="description" defaultValue={role?.description ?? ''} />
      <PermissionsField holder={role} />
      <Choice
        label="Require a second factor"
        name="requiresSecondFactor"
        defaultChecked={role?.requiresSecondFactor}
      />
    </SaveDialog>
  );
}
