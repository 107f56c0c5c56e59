import { Injectable } from '@nestjs/common';
import { IdentityRecords } from '../identities/identity-records.js';
import { describeClient } from '../identities/identity-views.js';
import { OauthServers } from './oauth-servers.js';
import { SIGN_IN_COOKIE } from './provider-configuration.js';
import { SignInVisit } from './sign-in-visit.js';

@Injectable()
export class SignInVisits {
  constructor(
    private readonly servers: OauthServers,
    private readonly records: IdentityRecords,
  ) {}

  /**
   * The unguessable id in the path must also be in the SameSite cookie that the authorization request set.
   * So another site can neither post this form nor lure a user into a sign-in that it began itself.
   */
  async ofBrowser(
    { host, origin, cookie }: Record<string, string | undefined>,
    uid: string,
  ): Promise<SignInVisit | undefined> {
    const { issuer } = await this.servers.forHost(host);
    const isOwnOrigin = [undefined, new URL(issuer).origin].includes(origin);
    return isOwnOrigin && cookie?.split(/; */).includes(`${SIGN_IN_COOKIE}=${uid}`)
      ? this.find(host, uid)
      : undefined;
  }

  /** Only for an id that is known to belong to the browser at hand. */
  async find(host: string | undefined, uid: string): Promise<SignInVisit | undefined> {
    const provider = await this.servers.forHost(host);
    const interaction = await provider.Interaction.find(uid);
    const client = interaction && (await this.records.find('client', String(interaction.params.client_id)));
    return interaction && client?.suspendedAt === null
      ? new SignInVisit(provider, interaction, describeClient(client))
      : undefined;
  }
}
