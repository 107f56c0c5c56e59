import { iamOperations, type SourcedRights } from '#contracts';
import { Database } from '#database';
import { Call, Handles } from '#service';
import { Controller } from '@nestjs/common';
import { effectiveRights, sourcedRightsOf } from '../identities/identity-rights.js';
import { collectionOf, noSuchIdentity } from '../identities/identity-records.js';

const REDIRECT_URIS = `
  select distinct json_array_elements_text((properties -> 'redirectUris')::json) as uri from identity_records
   where type = 'client' and suspended_at is null and json_typeof((properties -> 'redirectUris')::json) = 'array'`;

/** What other services need to know of identities, where there is no token to look up. */
@Controller()
export class LookupsController {
  constructor(private readonly database: Database) {}

  @Handles(iamOperations.rightsOf)
  async rightsOf({ body }: Call<typeof iamOperations.rightsOf>) {
    const rights = await sourcedRightsOf(this.database, body.identityId);
    return rights && !rights.isSuspended ? { type: rights.type, ...effectiveRights(rights) } : null;
  }

  /** The refusal is the same for any id, so that it tells nobody which identities exist. */
  @Handles(iamOperations.sourcedRightsOf)
  async sourcedRightsOf({
    access,
    body: { identityId },
  }: Call<typeof iamOperations.sourcedRightsOf>): Promise<SourcedRights> {
    const rights = await sourcedRightsOf(this.database, identityId);
    const mayRead = (type: SourcedRights['type']) =>
      access.allows([...collectionOf(type), identityId], ['read']);
    if (rights && mayRead(rights.type)) return rights;
    if (!mayRead('client')) access.demand([...collectionOf('principal'), identityId], ['read']);
    throw noSuchIdentity(mayRead('principal') ? 'principal' : 'client', identityId);
  }

  @Handles(iamOperations.clientOrigins)
  async clientOrigins(): Promise<string[]> {
    const rows = await this.database.query<{ uri: string }>(REDIRECT_URIS);
    // A URI in an app's own scheme has the origin "null", which sandboxed pages send too.
    return [...new Set(rows.map(({ uri }) => URL.parse(uri)?.origin ?? 'null'))].filter(
      (origin) => origin !== 'null',
    );
  }
}
