import { parseClientScopes } from '#access';
import { clientPropertiesSchema, validate, type GivenClient } from '#contracts';
import { replacedDefinition } from '../editing/given-definition.js';
import type { Definition } from '../identities/identity.js';

/** Reads the body of a PUT, and fills in the grant types and the client type where it has none. */
export function givenClientDefinition(current: Definition, given: GivenClient): Definition {
  const otherSpellings = [given.properties?.clientType, given.type, given.properties?.type];
  const clientType =
    given.clientType ?? otherSpellings.find((type) => typeof type === 'string' && type !== 'client');
  const definition = replacedDefinition(current, { ...given, clientType }, clientPropertiesSchema);

  const known = validate(clientPropertiesSchema, definition.properties, { root: '$.properties' });
  parseClientScopes(known.scopes ?? [], '$.scopes');
  const grantTypes =
    known.grantTypes ??
    (known.redirectUris?.length ? ['authorization_code', 'refresh_token'] : ['client_credentials']);
  const actsForUsers = grantTypes.includes('authorization_code');
  return {
    ...definition,
    properties: {
      ...definition.properties,
      grantTypes,
      clientType: known.clientType ?? (actsForUsers ? 'application' : 'service_account'),
    },
  };
}
