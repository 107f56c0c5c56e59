import { clientPropertiesSchema, type IamClient } from '#contracts';
import type { IdentityRecord } from './identity-records.js';
import { describeIdentity } from './identity-view.js';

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
