import { clientPropertiesSchema, type IamClient, type Principal } from '#contracts';
import { isJsonObject } from '#json';
import { etagOf } from '../directory/preconditions.js';
import type { IdentityRecord } from './identity-records.js';
import { textProperty } from './identity.js';

export function describePrincipal(record: IdentityRecord): Principal {
  const { id, name, ...rest } = describeIdentity(record);
  const { settings } = record.properties;
  return {
    id,
    type: 'principal',
    name,
    email: textProperty(record, 'email'),
    phone: textProperty(record, 'phone'),
    picture: textProperty(record, 'picture'),
    settings: isJsonObject(settings) ? settings : {},
    ...rest,
    passwordLogin: record.hasCredential,
    passwordExpiresAt: record.credentialExpiresAt,
    hasSecondFactor: record.hasSecondFactor,
    linkedIssuers: record.linkedIssuers,
  };
}

export function describeClient(record: IdentityRecord): IamClient {
  const { id, name, ...rest } = describeIdentity(record);
  const { description, clientType, redirectUris, grantTypes, scopes } = clientPropertiesSchema.parse(
    record.properties,
  );
  return {
    id,
    type: 'client',
    name,
    description: description ?? null,
    clientType: clientType ?? 'application',
    redirectUris: redirectUris ?? [],
    grantTypes: grantTypes ?? [],
    scopes: scopes ?? [],
    ...rest,
    hasSecret: record.hasCredential,
    isSystem: record.isSystem,
  };
}

function describeIdentity(record: IdentityRecord) {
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
