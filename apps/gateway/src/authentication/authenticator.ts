import { Bus } from '#bus';
import { ApiError, iamOperations, iamTopics, type Caller } from '#contracts';
import { Settings } from '#settings';
import { Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { LeaseCache } from './lease-cache.js';
import { SessionWatch } from './session-watch.js';

/** Finds the caller of a request. Sessions are cached under short leases, so most requests need no call to `iam`. */
@Injectable()
export class Authenticator {
  private readonly leases: LeaseCache;
  private readonly watches = new Set<SessionWatch>();

  constructor(bus: Bus, { limits }: Settings) {
    const gatewayId = randomUUID();
    this.leases = new LeaseCache(
      (token) => bus.call(iamOperations.leaseSession, { token, gatewayId }),
      // The gateway could not admit more requests than this at once anyway.
      limits.requestsInFlight + limits.signalStreams,
    );

    const handled = new Set<string>();
    bus.subscribe(iamTopics.leasesRecalled, ({ recallId, identityId }) => {
      // `iam` repeats a recall until every gateway has answered. Empty the cache only the first time.
      if (!handled.has(recallId)) {
        handled.add(recallId);
        setTimeout(() => handled.delete(recallId), 10_000).unref();
        this.drop(identityId);
      }
      bus.publish(iamTopics.leasesDropped, { recallId, gatewayId });
    });
  }

  async authenticate(token: string, access: 'session' | 'any-session' = 'session'): Promise<Caller> {
    const { caller } = await this.leases.get(token);
    if (access !== 'any-session') demandFinishedSignIn(caller);
    return caller;
  }

  /**
   * Calls `onEnded` once if an authenticated session ends, its rights change, or it can no longer be confirmed, with
   * the error of `iam` if there was one.
   */
  watch(token: string, caller: Caller, onEnded: (refusal?: unknown) => void): SessionWatch {
    const watch = new SessionWatch(this.leases, token, caller, onEnded, () => this.watches.delete(watch));
    this.watches.add(watch);
    return watch;
  }

  private drop(identityId: string | undefined): void {
    this.leases.drop(identityId);
    for (const watch of this.watches) {
      if (identityId === undefined || watch.caller.identityId === identityId) watch.recheck();
    }
  }
}

export function demandFinishedSignIn({ passwordChangeRequired, secondFactorSetupRequired }: Caller): void {
  if (passwordChangeRequired)
    throw new ApiError(
      'PASSWORD_CHANGE_REQUIRED',
      'Change the password first, with POST /resources/me/password',
    );
  if (secondFactorSetupRequired) {
    throw new ApiError(
      'SECOND_FACTOR_SETUP_REQUIRED',
      'Your role requires a second factor. Set one up in the console, or with POST /resources/me/second-factor',
    );
  }
}

export function tokenIn({ authorization = '' }: { authorization?: string }): string {
  const token = /^Bearer +(\S{1,512})$/i.exec(authorization)?.[1];
  if (!token) throw new ApiError('UNAUTHORIZED', 'This needs the header Authorization: Bearer TOKEN');
  return token;
}
