import type { RowOf } from '#contracts';
import type { Aggregate, ReadModelTable, Row, Stream } from '#event-store';
import { emailKey, foldText, phoneKey } from '../storage/comparison-keys.js';
import { evolveIdentity, textProperty, type Identity, type IdentityEvent } from './identity.js';

export type IdentityStream = Stream<Identity | null, IdentityEvent>;

export const GRAPH_NODES: ReadModelTable = { name: 'identities', hasOtherColumns: true };
export const RECORDS: ReadModelTable = { name: 'identity_records' };

export const identityAggregate: Aggregate<Identity | null, IdentityEvent> = {
  streamType: 'identity',
  snapshotFormat: 2,
  initialState: () => null,
  evolve: evolveIdentity,
  rows: (identity) => [
    [GRAPH_NODES, identity && !identity.isSystem ? [graphNodeOf(identity)] : []],
    [RECORDS, identity ? [recordOf(identity)] : []],
  ],
};

/** Only principals have contact details. A client's custom `email` property must not work for signing in. */
function contactOf(identity: Identity) {
  const read = (key: string) => (identity.type === 'principal' ? textProperty(identity, key) : null);
  return { email: read('email'), phone: read('phone') };
}

/** `last_active_at` is left out, as signing in writes it. */
function graphNodeOf(identity: Identity): Omit<RowOf<'identity'>, 'last_active_at'> {
  return {
    id: identity.id,
    created_at: identity.createdAt,
    last_modified: identity.lastModified,
    type: identity.type,
    name: textProperty(identity, 'name'),
    ...contactOf(identity),
    roles: identity.roles,
    suspended_at: identity.suspendedAt,
  };
}

function recordOf(identity: Identity): Row {
  const { id, version, type, properties, roles, acl, attributes } = identity;
  const { email, phone } = contactOf(identity);
  const name = textProperty(identity, 'name');
  return {
    id,
    version,
    type,
    is_system: identity.isSystem,
    properties,
    roles,
    acl,
    attributes,
    name_key: name && foldText(name),
    client_type: type === 'client' ? textProperty(identity, 'clientType') : null,
    email_key: email && emailKey(email),
    former_email_keys: identity.formerEmailKeys,
    phone_key: phone && phoneKey(phone),
    created_at: identity.createdAt,
    suspended_at: identity.suspendedAt,
  };
}
