import { narrow, parseClientScopes, rightsOf } from '#access';
import { iamOperations, type AclEntry, type Caller } from '#contracts';
import { Database } from '#database';
import { Handles, type Call } from '#service';
import { Controller } from '@nestjs/common';

interface HolderRow extends Pick<Caller, 'type' | 'attributes'> {
  acl: AclEntry[];
  scopes: string[] | null;
  roleAcls: Record<string, AclEntry[]> | null;
}

const FIND_HOLDER = `
  select type, acl, attributes, case type when 'client' then properties -> 'scopes' end as scopes,
         (select json_object_agg(key, acl order by key) from roles where key = any(holder.roles)) as "roleAcls"
    from identity_records holder where id = $1 and suspended_at is null`;

const REDIRECT_URIS = `
  select distinct json_array_elements_text((properties -> 'redirectUris')::json) as uri from identity_records
   where type = 'client' and suspended_at is null and json_typeof((properties -> 'redirectUris')::json) = 'array'`;

/** What other services need to know of identities, where there is no token to look up. */
@Controller()
export class LookupsController {
  constructor(private readonly database: Database) {}

  @Handles(iamOperations.rightsOf)
  async rightsOf({ body }: Call<typeof iamOperations.rightsOf>) {
    const [holder] = await this.database.query<HolderRow>(FIND_HOLDER, [body.identityId]);
    if (!holder) return null;
    const { type, acl, attributes, scopes, roleAcls } = holder;
    const roles = new Map(Object.entries(roleAcls ?? {}));
    const { grants } = rightsOf({ roles: [...roles.keys()], acl, attributes }, roles);
    return { type, attributes, grants: narrow(grants, parseClientScopes(scopes ?? [])) };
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
