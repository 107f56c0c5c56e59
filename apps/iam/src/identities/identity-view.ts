import { etagOf } from '../directory/preconditions.js';
import type { IdentityRecord } from './identity-records.js';
import { textProperty } from './identity.js';

/** The part of an answer that principals and clients have in common. */
export function describeIdentity(record: IdentityRecord) {
  const { id, properties, roles, suspendedAt, lastActiveAt, createdAt } = record;
  return {
    id,
    name: textProperty(record, 'name'),
    properties,
    roles,
    acl: { entries: record.acl },
    accessAttributes: record.attributes,
    suspendedAt,
    lastActiveAt,
    createdAt,
    etag: etagOf(id, record.version),
  };
}
