import { Reply } from '#bus';
import { ApiError, iamRoutes as routes } from '#contracts';
import { Database } from '#database';
import { Call, Handles, LOG, type Logger } from '#service';
import { Settings } from '#settings';
import { Controller, Inject } from '@nestjs/common';
import { FailedAttempts } from '../audit/failed-attempts.js';
import { changeReplier } from '../directory/replies.js';
import { describePrincipal } from '../identities/identity-views.js';
import { SYSTEM_CLIENT } from '../identities/system-client.js';
import { expiredPage, problemReply, redirectTo } from '../oauth/page-replies.js';
import { SignInVisits } from '../oauth/sign-in-visits.js';
import { ProviderRecords } from '../providers/provider-records.js';
import { RelyingParty, SignInRefused, type Journey } from '../providers/relying-party.js';
import { issuerFor } from '../sessions/issuer.js';
import { secondsFromNow, SessionStore } from '../sessions/session-store.js';
import { newSecret } from '../storage/secrets.js';
import { CompanyAccounts } from './company-accounts.js';
import { isStorable } from './person.js';

const HANDOVER_SECONDS = 60;

type Arrival = Call<typeof routes.finishCompanySignIn>;

@Controller()
export class CompanySignInController {
  constructor(
    private readonly database: Database,
    private readonly providers: ProviderRecords,
    private readonly relyingParty: RelyingParty,
    private readonly accounts: CompanyAccounts,
    private readonly visits: SignInVisits,
    private readonly sessions: SessionStore,
    private readonly failures: FailedAttempts,
    private readonly settings: Settings,
    @Inject(LOG) private readonly log: Logger,
  ) {}

  @Handles(routes.startCompanySignIn)
  async start(request: Call<typeof routes.startCompanySignIn>): Promise<Reply> {
    const { params, query, headers } = request;
    try {
      return await this.relyingParty.depart(await this.providers.read(params.key), headers.host, {
        consoleState: query.state,
      });
    } catch (error) {
      return this.pageFor(error, request);
    }
  }

  @Handles(routes.finishCompanySignIn)
  async finish(request: Arrival): Promise<Reply> {
    const journey = await this.relyingParty.journeyOf(
      request.params.key,
      request.query.state,
      request.headers.cookie,
    );
    if (!journey) return expiredPage();
    return this.arrive(request, journey).catch((error: unknown) => this.pageFor(error, request));
  }

  @Handles(routes.unlinkProviders)
  unlink(request: Call<typeof routes.unlinkProviders>) {
    return changeReplier(describePrincipal)(this.accounts.unlink(request));
  }

  private async arrive(request: Arrival, journey: Journey): Promise<Reply> {
    const { key, destination } = journey;
    const { headers, address } = request;
    const visit =
      'interactionId' in destination ? await this.visits.find(headers.host, destination.interactionId) : null;
    if (visit === undefined) return expiredPage();
    const provider = await this.providers.read(key);
    let subject: string | undefined;
    try {
      const claims = await this.relyingParty.claimsOf(provider, journey, request.query);
      subject = claims.sub;
      const client = { clientId: visit?.client.id ?? SYSTEM_CLIENT.id, scope: visit?.scope ?? null };
      const { id: sessionId, identityId } = await this.accounts.signIn({
        provider,
        claims,
        request,
        ...client,
      });
      if (visit) return await visit.approve({ identityId, sessionId });
      return await this.handToConsole(
        sessionId,
        'consoleState' in destination ? destination.consoleState : '',
        headers.host,
      );
    } catch (error) {
      if (!(error instanceof ApiError) || error.status >= 500) throw error;
      const id =
        subject && isStorable(subject) && (await this.accounts.boundTo(provider.definition.issuer, subject));
      const details = {
        method: 'provider',
        provider: key,
        reason: error instanceof SignInRefused ? error.reason : error.code,
      };
      await this.failures.note({ identity: id ? { type: 'principal', id } : undefined, address, details });
      throw error;
    }
  }

  /** The console trades this token at once. It stands in the fragment, which reaches no server's log. */
  private async handToConsole(sessionId: string, state: string, host: string | undefined): Promise<Reply> {
    const refreshToken = newSecret('refresh');
    await this.sessions.addToken(this.database, refreshToken, {
      sessionId,
      kind: 'refresh',
      expiresAt: secondsFromNow(HANDOVER_SECONDS),
    });
    return redirectTo(
      `${issuerFor(this.settings.publicUrl, host)}/#${new URLSearchParams({ refreshToken, state }).toString()}`,
    );
  }

  private pageFor(
    error: unknown,
    { requestId, params }: { requestId: string; params: { key: string } },
  ): Reply {
    if (!(error instanceof ApiError)) throw error;
    if (error.cause)
      this.log.warn({ requestId, provider: params.key, reason: reasonOf(error.cause) }, error.message);
    return problemReply(error.status, error.message);
  }
}

/** Messages only, since the library's errors carry the claims and tokens that they are about. */
function reasonOf(cause: unknown): string[] {
  if (!(cause instanceof Error)) return [];
  const code = 'error' in cause && typeof cause.error === 'string' ? ` (${cause.error.slice(0, 100)})` : '';
  return [cause.message + code, ...reasonOf(cause.cause)];
}
