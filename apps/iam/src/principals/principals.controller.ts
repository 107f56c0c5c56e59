import { ApiError, principalPropertiesSchema, principalRoutes as routes, type Parsed } from '#contracts';
import { Handles, type Call } from '#service';
import { Controller } from '@nestjs/common';
import { parseAcl } from '../directory/given-acl.js';
import { givenEtags } from '../directory/preconditions.js';
import { changeReplier, replyWithPosition, replyWithEtag } from '../directory/replies.js';
import { patchedDefinition, refuseOtherId, replacedDefinition } from '../editing/given-definition.js';
import { IdentityCommands } from '../editing/identity-commands.js';
import { IdentityRecords } from '../identities/identity-records.js';
import { describePrincipal } from '../identities/identity-views.js';
import type { Conditions } from '../lists/conditions.js';

const type = 'principal';
const reply = changeReplier(describePrincipal);

@Controller()
export class PrincipalsController {
  constructor(
    private readonly records: IdentityRecords,
    private readonly commands: IdentityCommands,
  ) {}

  @Handles(routes.listPrincipals)
  async list({ access, query }: Call<typeof routes.listPrincipals>) {
    const { rows, info } = await this.records.list(access, type, query, (where) =>
      addRoleFilters(where, query),
    );
    return { principals: rows.map(describePrincipal), ...info };
  }

  @Handles(routes.getPrincipal)
  async get({ access, params }: Call<typeof routes.getPrincipal>) {
    return replyWithEtag(describePrincipal(await this.records.read(access, type, params.id)));
  }

  @Handles(routes.putPrincipal)
  put(request: Call<typeof routes.putPrincipal>) {
    refuseOtherId(request);
    return reply(
      this.commands.define({ type, request, mayCreate: true }, (current) =>
        replacedDefinition(current, request.body, principalPropertiesSchema),
      ),
    );
  }

  @Handles(routes.patchPrincipal)
  patch(request: Call<typeof routes.patchPrincipal>) {
    refuseOtherId(request);
    return reply(
      this.commands.define({ type, request }, (current) => {
        if (givenEtags(request).length === 0) {
          throw new ApiError('PRECONDITION_REQUIRED', "Send the principal's ETag, in If-Match or as `etag`");
        }
        return patchedDefinition(current, request.body, principalPropertiesSchema);
      }),
    );
  }

  @Handles(routes.putPrincipalRoles)
  putRoles(request: Call<typeof routes.putPrincipalRoles>) {
    const roles = [...new Set(request.body.roles)];
    return reply(this.commands.define({ type, request }, (current) => ({ ...current, roles })));
  }

  @Handles(routes.putPrincipalAcl)
  putAcl(request: Call<typeof routes.putPrincipalAcl>) {
    const acl = parseAcl(request.body.acl);
    return reply(this.commands.define({ type, request }, (current) => ({ ...current, acl })));
  }

  @Handles(routes.suspendPrincipal)
  suspend(request: Call<typeof routes.suspendPrincipal>) {
    return reply(this.commands.suspend(type, request));
  }

  @Handles(routes.reactivatePrincipal)
  reactivate(request: Call<typeof routes.reactivatePrincipal>) {
    return reply(this.commands.reactivate(type, request));
  }

  @Handles(routes.deletePrincipal)
  async delete(request: Call<typeof routes.deletePrincipal>) {
    return replyWithPosition(await this.commands.delete(type, request));
  }
}

function addRoleFilters(where: Conditions, query: Parsed<typeof routes.listPrincipals, 'query'>): void {
  const roles = [query.roles ?? [], query.role ?? []]
    .flat()
    .flatMap((keys) => keys.split(','))
    .filter(Boolean);
  if (roles.length > 0) where.add((keys) => `roles && ${keys}`, roles);
  if (query.rolePrefix) {
    where.add(
      (prefix) => `exists (select from unnest(roles) key where starts_with(key, ${prefix}))`,
      query.rolePrefix,
    );
  }
}
