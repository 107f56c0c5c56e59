import { Reply } from '#bus';
import { ApiError, oauthRoutes as routes } from '#contracts';
import { Handles, type Call } from '#service';
import { Controller } from '@nestjs/common';
import { Credentials } from '../credentials/credentials.js';
import { describeClient } from '../identities/identity-views.js';
import { IdentityRecords } from '../identities/identity-records.js';
import { PasswordSignIn } from '../sessions/password-sign-in.js';
import { PAGE_HEADERS, problemPage } from './pages.js';
import { SIGN_IN_COOKIE } from './provider-configuration.js';
import { Providers } from './providers.js';
import { SignInVisit } from './sign-in-visit.js';

type PageRequest = Call<typeof routes.showSignIn | typeof routes.submitSignIn>;

const MAX_FORM_BYTES = 16 * 1024;
const MAX_FIELD_LENGTH = 1024;

@Controller()
export class SignInPageController {
  constructor(
    private readonly providers: Providers,
    private readonly records: IdentityRecords,
    private readonly passwords: PasswordSignIn,
    private readonly credentials: Credentials,
  ) {}

  @Handles(routes.showSignIn)
  async show(request: PageRequest): Promise<Reply> {
    const visit = await this.visitOf(request);
    if (!visit) return expired();
    return 'cancel' in request.query ? visit.cancel() : visit.show();
  }

  @Handles(routes.submitSignIn)
  async submit(request: PageRequest): Promise<Reply> {
    const visit = await this.visitOf(request);
    if (!visit) return expired();
    const form = new URLSearchParams(request.bytes.toString('utf8', 0, MAX_FORM_BYTES));
    try {
      if ([...form.values()].some((value) => value.length > MAX_FIELD_LENGTH || value.includes('\0'))) {
        throw new ApiError('INVALID_REQUEST', 'A field is too long, or holds a NUL character');
      }
      return await (visit.awaitingPassword
        ? this.choosePassword(visit, form)
        : this.signIn(visit, form, request));
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      if (error.code === 'UNAUTHORIZED') return expired();
      return visit.show(error.status, error.message, form.get('email') ?? '');
    }
  }

  private async signIn(visit: SignInVisit, form: URLSearchParams, request: PageRequest): Promise<Reply> {
    const [email, password] = [form.get('email') ?? '', form.get('password') ?? ''];
    const attempt = { email, password, clientId: visit.client.id, scope: visit.scope, request };
    const session = await this.passwords.signIn(attempt, (opened) => Promise.resolve(opened));
    const signedIn = { identityId: session.identityId, sessionId: session.id };
    return session.passwordChangeRequired ? visit.askForNewPassword(signedIn) : visit.approve(signedIn);
  }

  private async choosePassword(visit: SignInVisit, form: URLSearchParams): Promise<Reply> {
    const signedIn = visit.awaitingPassword!;
    const wanted = form.get('newPassword') ?? '';
    if (wanted !== (form.get('repeatedPassword') ?? wanted)) {
      throw new ApiError('INVALID_REQUEST', 'The two passwords differ');
    }
    await this.credentials.choosePassword(signedIn, wanted);
    return visit.approve(signedIn);
  }

  /**
   * The unguessable id in the path must also be in the SameSite cookie that the authorization request set.
   * So another site can neither post this form nor lure a user into a sign-in that it began itself.
   */
  private async visitOf({ headers, params: { uid } }: PageRequest): Promise<SignInVisit | undefined> {
    const provider = await this.providers.forHost(headers.host);
    const isOwnOrigin = [undefined, new URL(provider.issuer).origin].includes(headers.origin);
    if (!isOwnOrigin || !headers.cookie?.split(/; */).includes(`${SIGN_IN_COOKIE}=${uid}`)) return undefined;
    const interaction = await provider.Interaction.find(uid);
    const client = interaction && (await this.records.find('client', String(interaction.params.client_id)));
    return interaction && client?.suspendedAt === null
      ? new SignInVisit(provider, interaction, describeClient(client))
      : undefined;
  }
}

function expired(): Reply {
  const page = problemPage('This sign-in has expired, or was started in another browser.');
  return new Reply(page, { status: 400, headers: PAGE_HEADERS });
}
