import type { iamRoutes, Me, Parsed, Sent, SignIn } from '#contracts';
import { isOrdnaError } from './errors.js';
import type { CallOptions, Method, Transport } from './transport.js';

type CreateToken = typeof iamRoutes.createApiToken;
type Answer<Name extends keyof typeof iamRoutes> = Parsed<(typeof iamRoutes)[Name], 'response'>;

export interface CodeOptions extends CallOptions {
  /** From the authenticator app, or a recovery code. */
  code?: string;
}

/** The caller's own second factor. */
export class SecondFactor {
  constructor(private readonly transport: Transport) {}

  begin(password: string, options?: CallOptions): Promise<Answer<'beginSecondFactor'>> {
    return this.call('POST', '', { password }, options);
  }

  confirm(code: string, options?: CallOptions): Promise<Answer<'confirmSecondFactor'>> {
    return this.call('POST', '/confirm', { code }, options);
  }

  renewRecoveryCodes(
    password: string,
    code: string,
    options?: CallOptions,
  ): Promise<Answer<'renewRecoveryCodes'>> {
    return this.call('POST', '/recovery-codes', { password, code }, options);
  }

  remove(password: string, code: string, options?: CallOptions): Promise<void> {
    return this.call('DELETE', '', { password, code }, options);
  }

  private call<Result>(method: Method, path: string, body: object, options?: CallOptions): Promise<Result> {
    return this.transport.call(method, `/resources/me/second-factor${path}`, { ...options, body });
  }
}

export class Auth {
  readonly secondFactor: SecondFactor;

  constructor(private readonly transport: Transport) {
    this.secondFactor = new SecondFactor(transport);
  }

  get isSignedIn(): boolean {
    return this.transport.sessions.load() !== undefined;
  }

  /**
   * From here on the client sends the new token, and refreshes it when it has expired. After `SECOND_FACTOR_REQUIRED`,
   * call it again with `code`.
   */
  signIn(email: string, password: string, { code, ...options }: CodeOptions = {}): Promise<SignIn> {
    return this.open('/auth/login', { email, password, code }, options);
  }

  /** Takes over the session that a company sign-in has handed to the page. */
  resume(refreshToken: string, options?: CallOptions): Promise<SignIn> {
    return this.open('/auth/refresh', { refreshToken }, options);
  }

  /** The providers that a sign-in page can offer. */
  async providers(options?: CallOptions): Promise<{ key: string; name: string }[]> {
    const request = { ...options, isAnonymous: true };
    return (await this.transport.call<Answer<'offeredProviders'>>('GET', '/auth/providers', request))
      .providers;
  }

  forgotPassword(email: string, options?: CallOptions): Promise<void> {
    return this.transport.call('POST', '/auth/password/forgot', {
      ...options,
      body: { email },
      isAnonymous: true,
    });
  }

  /** `token` is the part after `#` of the link in the mail. */
  resetPassword(token: string, newPassword: string, { code, ...options }: CodeOptions = {}): Promise<void> {
    return this.transport.call('POST', '/auth/password/reset', {
      ...options,
      body: { token, newPassword, code },
      isAnonymous: true,
    });
  }

  /** Forgets the tokens even if the server cannot be told. */
  async signOut(options?: CallOptions): Promise<void> {
    try {
      await this.transport.call('POST', '/auth/logout', options);
    } catch (error) {
      if (!isOrdnaError(error, 'UNAUTHORIZED')) throw error;
    } finally {
      this.transport.sessions.save(undefined);
    }
  }

  me(options?: CallOptions): Promise<Me> {
    return this.transport.call('GET', '/resources/me', options);
  }

  /** What the caller holds, and so could grant, spelled out by the model. */
  async permissions(options?: CallOptions): Promise<Answer<'listPermissions'>['resources']> {
    return (await this.transport.call<Answer<'listPermissions'>>('GET', '/resources/me/permissions', options))
      .resources;
  }

  changePassword(currentPassword: string, newPassword: string, options?: CallOptions): Promise<void> {
    return this.transport.call('POST', '/resources/me/password', {
      ...options,
      body: { currentPassword, newPassword },
    });
  }

  createToken(
    body: Sent<CreateToken, 'body'>,
    options?: CallOptions,
  ): Promise<Parsed<CreateToken, 'response'>> {
    return this.transport.call('POST', '/resources/me/tokens', { ...options, body });
  }

  private async open(path: string, body: object, options?: CallOptions): Promise<SignIn> {
    const answer = await this.transport.call<SignIn>('POST', path, { ...options, body, isAnonymous: true });
    this.transport.sessions.save({ accessToken: answer.accessToken, refreshToken: answer.refreshToken });
    return answer;
  }
}
