import { errorAt, iamRoutes as routes } from '#contracts';
import { Call, Handles } from '#service';
import { Controller } from '@nestjs/common';
import { replyWithEtag, replyWithPosition } from '../directory/replies.js';
import { ProviderCommands } from './provider-commands.js';
import { ProviderRecords } from './provider-records.js';

const PROVIDERS = ['iam', 'providers'];

@Controller()
export class ProvidersController {
  constructor(
    private readonly records: ProviderRecords,
    private readonly commands: ProviderCommands,
  ) {}

  @Handles(routes.offeredProviders)
  async offered() {
    return { providers: await this.records.offered() };
  }

  @Handles(routes.listProviders)
  list({ access, query }: Call<typeof routes.listProviders>) {
    access.demand(PROVIDERS, ['read']);
    return this.records.list(query);
  }

  @Handles(routes.getProvider)
  async get({ access, params }: Call<typeof routes.getProvider>) {
    access.demand([...PROVIDERS, params.key], ['read']);
    return replyWithEtag(this.records.describe(await this.records.read(params.key)));
  }

  @Handles(routes.putProvider)
  async put(request: Call<typeof routes.putProvider>) {
    request.access.demand([...PROVIDERS, request.params.key], ['write']);
    const {
      key = request.params.key,
      name = key,
      clientSecret,
      etag,
      hasSecret,
      redirectUri,
      createdAt,
      ...definition
    } = request.body;
    if (key !== request.params.key) throw errorAt('$.key', 'It differs from the key in the path');
    const { result, position } = await this.commands.define(request, { ...definition, name }, clientSecret);
    return replyWithEtag(this.records.describe(result), position);
  }

  @Handles(routes.deleteProvider)
  async delete(request: Call<typeof routes.deleteProvider>) {
    request.access.demand([...PROVIDERS, request.params.key], ['delete']);
    return replyWithPosition(await this.commands.delete(request));
  }
}
