import { clientRoutes as routes } from '#contracts';
import { Handles, type Call } from '#service';
import { Controller } from '@nestjs/common';
import { changeReplier, replyWithPosition, replyWithEtag } from '../directory/replies.js';
import { refuseOtherId } from '../editing/given-definition.js';
import { IdentityCommands } from '../editing/identity-commands.js';
import { describeClient } from '../identities/identity-views.js';
import { IdentityRecords } from '../identities/identity-records.js';
import { givenClientDefinition } from './given-client.js';

const type = 'client';
const reply = changeReplier(describeClient);

@Controller()
export class ClientsController {
  constructor(
    private readonly records: IdentityRecords,
    private readonly commands: IdentityCommands,
  ) {}

  @Handles(routes.listClients)
  async list({ access, query }: Call<typeof routes.listClients>) {
    const { rows, info } = await this.records.list(access, type, query, (where) => {
      if (query.type) where.add((wanted) => `client_type = ${wanted}`, query.type);
    });
    return { clients: rows.map(describeClient), ...info };
  }

  @Handles(routes.getClient)
  async get({ access, params }: Call<typeof routes.getClient>) {
    return replyWithEtag(describeClient(await this.records.read(access, type, params.id)));
  }

  @Handles(routes.putClient)
  put(request: Call<typeof routes.putClient>) {
    refuseOtherId(request);
    const edit = { type, request, mayCreate: true } as const;
    return reply(this.commands.define(edit, (current) => givenClientDefinition(current, request.body)));
  }

  @Handles(routes.suspendClient)
  suspend(request: Call<typeof routes.suspendClient>) {
    return reply(this.commands.suspend(type, request));
  }

  @Handles(routes.reactivateClient)
  reactivate(request: Call<typeof routes.reactivateClient>) {
    return reply(this.commands.reactivate(type, request));
  }

  @Handles(routes.deleteClient)
  async delete(request: Call<typeof routes.deleteClient>) {
    return replyWithPosition(await this.commands.delete(type, request));
  }
}
