import { formatAce } from '#access';
import { ApiError, sessionRoutes as routes, type Me } from '#contracts';
import { Handles, type Call } from '#service';
import { Controller } from '@nestjs/common';
import { IdentityRecords } from '../identities/identity-records.js';
import { describeClient, describePrincipal } from '../identities/identity-views.js';
import { SessionCommands } from './session-commands.js';

@Controller()
export class SessionsController {
  constructor(
    private readonly commands: SessionCommands,
    private readonly records: IdentityRecords,
  ) {}

  @Handles(routes.login)
  login(request: Call<typeof routes.login>) {
    return this.commands.login(request.body, request);
  }

  @Handles(routes.refresh)
  refresh({ body, address }: Call<typeof routes.refresh>) {
    return this.commands.refresh(body.refreshToken, address);
  }

  @Handles(routes.logout)
  logout({ caller, address }: Call<typeof routes.logout>) {
    return this.commands.end(
      { id: caller.sessionId, identityId: caller.identityId },
      { caller, address },
      'signed out',
    );
  }

  @Handles(routes.me)
  async me({ caller }: Call<typeof routes.me>): Promise<Me> {
    const { type, identityId, sessionId, grants } = caller;
    const record = await this.records.find(type, identityId);
    if (!record) throw new ApiError('UNAUTHORIZED', 'The identity no longer exists');
    const identity = type === 'client' ? describeClient(record) : describePrincipal(record);
    return { ...identity, sessionId, aces: grants.map(formatAce), effectiveAcl: { entries: grants } };
  }

  @Handles(routes.createApiToken)
  createApiToken(request: Call<typeof routes.createApiToken>) {
    return this.commands.createApiToken(request, request.body);
  }
}
