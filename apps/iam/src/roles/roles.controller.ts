import { errorAt, roleRoutes as routes } from '#contracts';
import { Handles, type Call } from '#service';
import { Controller } from '@nestjs/common';
import { parseAcl } from '../directory/given-acl.js';
import { changeReplier, replyWithPosition, replyWithEtag } from '../directory/replies.js';
import { RoleCommands } from './role-commands.js';
import { describeRole, RoleRecords } from './role-records.js';

const ROLES = ['iam', 'roles'];
const reply = changeReplier(describeRole);

@Controller()
export class RolesController {
  constructor(
    private readonly records: RoleRecords,
    private readonly commands: RoleCommands,
  ) {}

  @Handles(routes.listRoles)
  list({ access, query }: Call<typeof routes.listRoles>) {
    access.demand(ROLES, ['read']);
    return this.records.list(query);
  }

  @Handles(routes.getRole)
  async get({ access, params }: Call<typeof routes.getRole>) {
    access.demand(ROLES, ['read']);
    return replyWithEtag(await this.records.read(params.key));
  }

  @Handles(routes.putRole)
  put(request: Call<typeof routes.putRole>) {
    request.access.demand(ROLES, ['write']);
    const { key = request.params.key, description = null, acl } = request.body;
    if (key !== request.params.key) throw errorAt('$.key', 'It differs from the key in the path');
    return reply(
      this.commands.define(request, {
        description,
        acl: parseAcl(acl),
        requiresSecondFactor: request.body.requiresSecondFactor ?? undefined,
      }),
    );
  }

  @Handles(routes.deleteRole)
  async delete(request: Call<typeof routes.deleteRole>) {
    request.access.demand(ROLES, ['delete']);
    return replyWithPosition((await this.commands.delete(request)).position);
  }
}
