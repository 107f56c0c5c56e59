import { formatAce, narrow, parseClientScopes, parseScope } from '#access';
import type { Reply } from '#bus';
import type { AclEntry, Caller, IamClient } from '#contracts';
import type { Interaction, InteractionResults, Provider } from 'oidc-provider';
import type { PasswordProof } from '../sessions/password-sign-in.js';
import { redirectTo } from './page-replies.js';
import type { PageContext } from './pages.js';

export type SignedIn = Pick<Caller, 'identityId' | 'sessionId'>;

/** What the page waits for after the password. At most one key is set. */
export type Progress = {
  awaitingCode?: PasswordProof;
  awaitingPassword?: SignedIn;
  awaitingEnrolment?: SignedIn;
};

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

  get progress(): Progress {
    return (this.interaction.lastSubmission ?? {}) as Progress;
  }

  get id(): string {
    return this.interaction.uid;
  }

  /** Where the browser goes once the visit is approved. */
  get returnTo(): string {
    return this.interaction.returnTo;
  }

  pageContext(problem?: string): PageContext {
    const aces = this.scope?.map(formatAce);
    return {
      url: this.url,
      clientName: this.client.name ?? this.client.id,
      aces: !aces || aces.includes('*:*') ? null : aces,
      problem,
    };
  }

  async advanceTo(progress: Progress): Promise<Reply> {
    this.interaction.lastSubmission = progress;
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
