import { Reply } from '#bus';
import { POSITION_HEADER, registryRoutes } from '#contracts';
import { Handles, type Call } from '#service';
import { Controller } from '@nestjs/common';
import { allowsKey, demandKey, parseKey, withoutLeadingSlash } from './registry-keys.js';
import { Registry } from './registry.js';

type ReadCall = Call<typeof registryRoutes.list> | Call<typeof registryRoutes.get>;
type WriteCall = Call<typeof registryRoutes.put> | Call<typeof registryRoutes.post>;

@Controller()
export class RegistryController {
  constructor(private readonly registry: Registry) {}

  @Handles(registryRoutes.list)
  list(call: Call<typeof registryRoutes.list>) {
    return this.listReadable(call, '');
  }

  @Handles(registryRoutes.get)
  async get(call: Call<typeof registryRoutes.get>) {
    const path = withoutLeadingSlash(call.params['*']);
    if (path === '' || call.query.searchType === 'prefix') return this.listReadable(call, path);
    const key = parseKey(path);
    demandKey(call.access, key, 'read');
    const entry = await this.registry.get(key, { orDefault: !call.query.index });
    return call.query.index ? { key } : new Reply(entry);
  }

  @Handles(registryRoutes.put)
  put(call: Call<typeof registryRoutes.put>): Promise<Reply> {
    return this.set(call);
  }

  @Handles(registryRoutes.post)
  post(call: Call<typeof registryRoutes.post>): Promise<Reply> {
    return this.set(call);
  }

  @Handles(registryRoutes.remove)
  async remove({ params, access, caller, address }: Call<typeof registryRoutes.remove>): Promise<Reply> {
    const key = parseKey(params['*']);
    demandKey(access, key, 'write');
    const position = await this.registry.change({ caller, address }, key, null);
    return Reply.json(undefined, { status: 204, headers: { [POSITION_HEADER]: position } });
  }

  private async set({ params, access, caller, address, body: value }: WriteCall): Promise<Reply> {
    const key = parseKey(params['*']);
    demandKey(access, key, 'write');
    const position = await this.registry.change({ caller, address }, key, { value });
    return Reply.json({ key, value }, { headers: { [POSITION_HEADER]: position } });
  }

  private async listReadable({ access, query }: ReadCall, prefix: string) {
    const keys = (await this.registry.keysStartingWith(prefix)).filter((key) =>
      allowsKey(access, key, 'read'),
    );
    return query.index ? keys : new Reply(`[${(await this.registry.entries(keys)).join(',')}]`);
  }
}
