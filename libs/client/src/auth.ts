import type { iamRoutes, Me, Parsed, Sent, SignIn } from '#contracts';
import { isOrdnaError } from './errors.js';
import type { CallOptions, Transport } from './transport.js';

type CreateToken = typeof iamRoutes.createApiToken;

export class Auth {
  constructor(private readonly transport: Transport) {}

  get isSignedIn(): boolean {
    return this.transport.sessions.load() !== undefined;
  }

  /** From here on the client sends the new token, and refreshes it when it has expired. */
  async signIn(email: string, password: string, options?: CallOptions): Promise<SignIn> {
    const request = { ...options, body: { email, password }, isAnonymous: true };
    const answer = await this.transport.call<SignIn>('POST', '/auth/login', request);
    this.transport.sessions.save({ accessToken: answer.accessToken, refreshToken: answer.refreshToken });
    return answer;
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
}
