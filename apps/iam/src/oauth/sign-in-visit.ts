import { formatAce, narrow, parseClientScopes, parseScope } from '#access';
import { Reply } from '#bus';
import type { AclEntry, Caller, IamClient } from '#contracts';
import type { Interaction, InteractionResults, Provider } from 'oidc-provider';
import { newPasswordPage, PAGE_HEADERS, signInPage } from './pages.js';

type SignedIn = Pick<Caller, 'identityId' | 'sessionId'>;

/** The state of the sign-in page for one authorization request. */
export class SignInVisit {
  private readonly requestedScope: string;

  constructor(
    private readonly provider: Provider,
    private readonly interaction: Interaction,
    readonly client: IamClient,
  ) {
    this.requestedScope = (interaction.params.scope as string | undefined) ?? '';
  }

  /** The permissions that the page shows the user. The session is limited to them. */
  get scope(): AclEntry[] | null {
    const [requested, bounds] = [parseScope(this.requestedScope), parseClientScopes(this.client.scopes)];
    return requested ? narrow(requested, bounds) : bounds;
  }

  /** Set after a sign-in with a temporary password, until the user has chosen a new one. */
  get awaitingPassword(): SignedIn | undefined {
    return this.interaction.lastSubmission?.awaitingPassword as SignedIn | undefined;
  }

  show(status = 200, problem?: string, email?: string): Reply {
    const aces = this.scope?.map(formatAce);
    const context = {
      url: this.url,
      clientName: this.client.name ?? this.client.id,
      aces: !aces || aces.includes('*:*') ? null : aces,
      problem,
    };
    const page = this.awaitingPassword ? newPasswordPage(context) : signInPage(context, email);
    return new Reply(page, { status, headers: PAGE_HEADERS });
  }

  async askForNewPassword(awaitingPassword: SignedIn): Promise<Reply> {
    this.interaction.lastSubmission = { awaitingPassword };
    await this.interaction.persist();
    return redirectTo(this.url);
  }

  async approve({ identityId: accountId, sessionId }: SignedIn): Promise<Reply> {
    const grant = new this.provider.Grant({ accountId, clientId: this.client.id });
    grant.jti = sessionId;
    grant.addOIDCScope(this.requestedScope);
    grant.addResourceScope(this.provider.issuer, this.requestedScope);
    return this.finish({ login: { accountId, remember: false }, consent: { grantId: await grant.save() } });
  }

  cancel(): Promise<Reply> {
    return this.finish({ error: 'access_denied', error_description: 'The user cancelled the sign-in' });
  }

  private get url(): string {
    return `${this.provider.issuer}/oauth/sign-in/${this.interaction.uid}`;
  }

  private async finish(result: InteractionResults): Promise<Reply> {
    this.interaction.result = result;
    this.interaction.lastSubmission = undefined;
    await this.interaction.persist();
    return redirectTo(this.interaction.returnTo);
  }
}

function redirectTo(location: string): Reply {
  return new Reply('', { status: 303, headers: { location } });
}
