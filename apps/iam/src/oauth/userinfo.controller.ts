import { ApiError, userinfoRoutes as routes, type Caller } from '#contracts';
import { Call, Handles } from '#service';
import { Controller } from '@nestjs/common';
import { IdentityRecords } from '../identities/identity-records.js';
import { SessionStore } from '../sessions/session-store.js';
import { claimsOf, CLAIMS_BY_SCOPE } from './account-claims.js';

/** oidc-provider's own endpoint refuses tokens that are meant for an API, as all of Ordna's are. */
@Controller()
export class UserinfoController {
  constructor(
    private readonly records: IdentityRecords,
    private readonly sessions: SessionStore,
  ) {}

  @Handles(routes.userinfo)
  get({ caller }: Call<typeof routes.userinfo>) {
    return this.describe(caller);
  }

  @Handles(routes.userinfoByPost)
  post({ caller }: Call<typeof routes.userinfoByPost>) {
    return this.describe(caller);
  }

  private async describe({ identityId, sessionId }: Caller) {
    const principal = await this.records.find('principal', identityId);
    if (!principal) throw new ApiError('FORBIDDEN', "A client's own token has no user");
    const claims = claimsOf(principal);
    const grant = (await this.sessions.findToken(sessionId, 'oauth-grant'))?.stored.oauthPayload;
    if (!grant) return claims;
    const scopes = (grant as { openid?: { scope?: string } }).openid?.scope?.split(' ') ?? [];
    const covered = Object.entries(CLAIMS_BY_SCOPE).flatMap(([scope, names]) =>
      scopes.includes(scope) ? names : [],
    );
    return Object.fromEntries(
      Object.entries(claims).filter(([name]) => name === 'sub' || covered.includes(name)),
    );
  }
}
