import type { Database } from '#database';
import type { ClientMetadata } from 'oidc-provider';
import { describeClient } from '../identities/identity-views.js';
import type { IdentityRecords } from '../identities/identity-records.js';
import { findCredential } from '../passwords/stored-credentials.js';

/** Lets oidc-provider look up clients. One without a secret is public, and cannot use `client_credentials`. */
export function clientAdapter(database: Database, records: IdentityRecords) {
  return {
    async find(id: string): Promise<ClientMetadata | undefined> {
      const record = await records.find('client', id);
      if (!record || record.isSystem || record.suspendedAt) return undefined;
      const secret = await findCredential(database, id);
      const { redirectUris, grantTypes } = describeClient(record);
      const hasCodeFlow = grantTypes.includes('authorization_code') && redirectUris.length > 0;
      const isUsable = (type: string) => (type === 'client_credentials' ? secret !== undefined : hasCodeFlow);
      return {
        client_id: record.id,
        redirect_uris: redirectUris,
        grant_types: [...new Set(grantTypes)].filter(isUsable),
        response_types: hasCodeFlow ? ['code'] : [],
        token_endpoint_auth_method: secret ? 'client_secret_basic' : 'none',
        client_secret: secret?.hash,
      };
    },
  };
}
