import { formatAce, rightsOf } from '#access';
import type { IamClient, Principal, Role } from '#client';
import { useQuery } from '@tanstack/react-query';
import { Link } from 'wouter';
import { client } from '../session/client.js';
import { useViewer } from '../session/viewer.js';
import { queryString } from '../ui/address-bar.js';
import { Choice, LinesField, type FormValues } from '../ui/form.js';
import { Section } from '../ui/page.js';
import { Chips, Facts } from '../ui/values.js';
import { attributeLines, parseAttributeLines } from './attributes-text.js';
import { PermissionLines } from './permission-picker.js';

export type Identity = Principal | IamClient;

export const acesOf = (holder: Pick<Role, 'acl'> | undefined) => holder?.acl.entries.map(formatAce) ?? [];

/** Undefined while loading, and for a viewer who may not read roles. */
export function useAllRoles(): Role[] | undefined {
  return useQuery({
    queryKey: ['all roles'],
    queryFn: ({ signal }) => Array.fromAsync(client.iam.roles.all({ includeSystem: true }, { signal })),
    enabled: useViewer().may(['iam', 'roles'], 'read'),
  }).data;
}

export function RightsSection({ identity, aces }: { identity: Identity; aces?: string[] }) {
  const { roles, accessAttributes } = identity;
  const mayAsk = useViewer().may(['iam', `${identity.type}s`, identity.id], 'read');
  const chips = (items: string[]) =>
    items.length > 0 ? <Chips items={items} /> : <span className="muted">None</span>;
  return (
    <Section
      title="Rights"
      tools={
        mayAsk && (
          <Link className="tools" href={`/access/why${queryString({ identity: identity.id })}`}>
            Why may they see an order?
          </Link>
        )
      }
    >
      <Facts
        facts={[
          ['Roles', chips(roles)],
          ['Permissions', chips(aces ?? acesOf(identity))],
          ['Attributes', chips(attributeLines(accessAttributes))],
        ]}
      />
    </Section>
  );
}

export function PermissionsField({ holder }: { holder: Pick<Role, 'acl'> | undefined }) {
  const hint = (
    <>
      One a line, such as <code>graph/order:field</code> or <code>channelKey@graph/order:query</code>.
    </>
  );
  return <PermissionLines label="Permissions" name="acl" lines={acesOf(holder)} hint={hint} />;
}

export function RightsFields({ identity }: { identity: Identity | undefined }) {
  const hint = (
    <>
      One value a line, such as <code>channelKey = WEB-SE</code>. They limit <code>system:portal:full</code>,
      and the permissions that name them before an @.
    </>
  );
  return (
    <>
      <RolesField held={identity?.roles ?? []} />
      <PermissionsField holder={identity} />
      <LinesField
        label="Attributes"
        name="attributes"
        lines={attributeLines(identity?.accessAttributes ?? {})}
        hint={hint}
      />
    </>
  );
}

export function rightsFromForm(values: FormValues) {
  return {
    roles: values.lines('roles'),
    acl: values.lines('acl'),
    accessAttributes: parseAttributeLines(values.lines('attributes')),
  };
}

/** Every held role gets a checkbox, even one the viewer cannot grant, so that saving never drops it unseen. */
function RolesField({ held }: { held: string[] }) {
  const viewer = useViewer();
  const roles = useAllRoles() ?? [];
  if (!viewer.may(['iam', 'roles'], 'read'))
    return <LinesField label="Roles" name="roles" lines={held} hint="One key a line." />;

  // The portal role is limited by its holder's attributes, so test each role with the viewer's own.
  const attributes = viewer.me.accessAttributes;
  const acls = new Map(roles.map(({ key, acl }) => [key, acl.entries]));
  const grantable = [...acls.keys()].filter((key) =>
    viewer.holds(rightsOf({ roles: [key], acl: [], attributes }, acls).grants, attributes),
  );
  return (
    <fieldset>
      <legend>Roles</legend>
      {[...new Set([...held, ...grantable])].map((key) => (
        <Choice
          key={key}
          name="roles"
          value={key}
          label={key}
          hint={roles.find((role) => role.key === key)?.description}
          defaultChecked={held.includes(key)}
        />
      ))}
    </fieldset>
  );
}
