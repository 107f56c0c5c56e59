import type { Reply } from '#bus';
import { ApiError, oauthRoutes as routes } from '#contracts';
import { Handles, LOG, type Call, type Logger } from '#service';
import { Controller, Inject } from '@nestjs/common';
import { Credentials } from '../credentials/credentials.js';
import { SecondFactors } from '../passwords/second-factors.js';
import { ProviderRecords } from '../providers/provider-records.js';
import { RelyingParty } from '../providers/relying-party.js';
import { SecondFactorCommands } from '../second-factor/second-factor-commands.js';
import { PasswordSignIn, type PasswordProof } from '../sessions/password-sign-in.js';
import { expiredPage, pageReply } from './page-replies.js';
import { newPasswordPage, signInPage } from './pages.js';
import { codePage, enrolmentPage, recoveryCodesPage } from './second-factor-pages.js';
import type { SignedIn, SignInVisit } from './sign-in-visit.js';
import { SignInVisits } from './sign-in-visits.js';

type PageRequest = Call<typeof routes.showSignIn | typeof routes.submitSignIn>;

const MAX_FORM_BYTES = 16 * 1024;
const MAX_FIELD_LENGTH = 1024;

/** Leads from the password over the code, a new password and a required second factor, as far as each is needed. */
@Controller()
export class SignInPageController {
  constructor(
    private readonly visits: SignInVisits,
    private readonly passwords: PasswordSignIn,
    private readonly credentials: Credentials,
    private readonly factors: SecondFactors,
    private readonly enrolments: SecondFactorCommands,
    private readonly providers: ProviderRecords,
    private readonly relyingParty: RelyingParty,
    @Inject(LOG) private readonly log: Logger,
  ) {}

  @Handles(routes.showSignIn)
  async show(request: PageRequest): Promise<Reply> {
    const visit = await this.visits.ofBrowser(request.headers, request.params.uid);
    if (!visit) return expiredPage();
    return 'cancel' in request.query ? visit.cancel() : this.pageOf(visit, request);
  }

  @Handles(routes.submitSignIn)
  async submit(request: PageRequest): Promise<Reply> {
    const visit = await this.visits.ofBrowser(request.headers, request.params.uid);
    if (!visit) return expiredPage();
    const form = new URLSearchParams(request.bytes.toString('utf8', 0, MAX_FORM_BYTES));
    try {
      if ([...form.values()].some((value) => value.length > MAX_FIELD_LENGTH || value.includes('\0')))
        throw new ApiError('INVALID_REQUEST', 'A field is too long, or holds a NUL character');
      return await this.takeStep(visit, form, request);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      if (error.cause) this.log.warn({ requestId: request.requestId, err: error.cause }, error.message);
      const isProofVoid = error.code === 'INVALID_CREDENTIALS' && visit.progress.awaitingCode;
      if (error.code === 'UNAUTHORIZED' || isProofVoid) return expiredPage();
      return this.pageOf(visit, request, error, form.get('email') ?? '');
    }
  }

  private async takeStep(visit: SignInVisit, form: URLSearchParams, request: PageRequest): Promise<Reply> {
    const { awaitingCode, awaitingPassword, awaitingEnrolment } = visit.progress;
    const field = (name: string) => form.get(name) ?? '';
    const { address } = request;
    if (awaitingCode) return this.open(visit, awaitingCode, request, field('code'));
    if (awaitingPassword) {
      if (field('newPassword') !== (form.get('repeatedPassword') ?? field('newPassword')))
        throw new ApiError('INVALID_REQUEST', 'The two passwords differ');
      await this.credentials.choosePassword({ caller: awaitingPassword, address }, field('newPassword'));
      return this.enrolOrApprove(visit, awaitingPassword, request);
    }
    if (awaitingEnrolment) {
      const codes = await this.enrolments.confirm({ caller: awaitingEnrolment, address }, field('code'));
      await visit.approve(awaitingEnrolment);
      return pageReply(recoveryCodesPage(codes, visit.returnTo));
    }
    if (form.has('provider')) {
      const provider = await this.providers.read(field('provider'));
      return this.relyingParty.depart(provider, request.headers.host, { interactionId: visit.id });
    }
    const proof = await this.passwords.prove(field('email'), field('password'), request);
    return this.open(visit, proof, request, field('code')).catch((error: unknown) => {
      if (error instanceof ApiError && error.code === 'SECOND_FACTOR_REQUIRED')
        return visit.advanceTo({ awaitingCode: proof });
      throw error;
    });
  }

  private async open(
    visit: SignInVisit,
    proof: PasswordProof,
    request: PageRequest,
    code: string,
  ): Promise<Reply> {
    const wish = { clientId: visit.client.id, scope: visit.scope, code };
    const session = await this.passwords.open(proof, wish, request, (opened) => Promise.resolve(opened));
    const signedIn = { identityId: session.identityId, sessionId: session.id };
    return session.passwordChangeRequired
      ? visit.advanceTo({ awaitingPassword: signedIn })
      : this.enrolOrApprove(visit, signedIn, request);
  }

  private async enrolOrApprove(
    visit: SignInVisit,
    signedIn: SignedIn,
    { address }: PageRequest,
  ): Promise<Reply> {
    if (!(await this.factors.mustBeSetUp(signedIn.identityId))) return visit.approve(signedIn);
    await this.enrolments.begin({ caller: signedIn, address });
    return visit.advanceTo({ awaitingEnrolment: signedIn });
  }

  private async pageOf(
    visit: SignInVisit,
    { address }: PageRequest,
    problem?: ApiError,
    email?: string,
  ): Promise<Reply> {
    const { awaitingCode, awaitingPassword, awaitingEnrolment } = visit.progress;
    const context = visit.pageContext(problem?.message);
    const reply = (page: string) => pageReply(page, problem?.status);
    if (awaitingCode) return reply(codePage(context));
    if (awaitingPassword) return reply(newPasswordPage(context));
    if (!awaitingEnrolment) return reply(signInPage(context, await this.providers.offered(), email));
    try {
      return reply(
        enrolmentPage(context, await this.enrolments.pending({ caller: awaitingEnrolment, address })),
      );
    } catch (error) {
      if (error instanceof ApiError && error.status < 500) return expiredPage();
      throw error;
    }
  }
}
