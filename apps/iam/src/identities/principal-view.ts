import type { Principal } from '#contracts';
import { isJsonObject } from '#json';
import type { IdentityRecord } from './identity-records.js';
import { describeIdentity } from './identity-view.js';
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
  };
}
