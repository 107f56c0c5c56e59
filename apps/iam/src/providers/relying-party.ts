import { Reply } from '#bus';
import { ApiError } from '#contracts';
import { Database } from '#database';
import { Settings } from '#settings';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import * as oidc from 'openid-client';
import { interactionAdapter } from '../sessions/interaction-adapter.js';
import { issuerFor } from '../sessions/issuer.js';
import { Lifetimes } from '../sessions/lifetimes.js';
import type { Claims } from './claim-mapping.js';
import { callbackOf, type ProviderRecord } from './provider-records.js';

const COOKIE = 'ordna_company';
const TIMEOUT_SECONDS = 10;

/** Where the browser goes once it is signed in: to the console with its state, or back into an OAuth request. */
export type Destination = { consoleState: string } | { interactionId: string };

export interface Journey {
  key: string;
  state: string;
  nonce: string;
  verifier: string;
  redirectUri: string;
  destination: Destination;
}

export class SignInRefused extends ApiError {
  /** `reason` goes into the audit trail, so it must be a fixed text. */
  constructor(
    readonly reason: string,
    message: string,
    options?: ErrorOptions,
  ) {
    super('SIGN_IN_REFUSED', message, undefined, options);
  }
}

/** Ordna as the client of a company's provider. */
@Injectable()
export class RelyingParty {
  private readonly configurations = new LRUCache<string, oidc.Configuration, ProviderRecord>({
    max: 100,
    ttl: 10 * 60_000,
    fetchMethod: (_key, _stale, { context }) => discover(context),
  });

  constructor(
    private readonly database: Database,
    private readonly lifetimes: Lifetimes,
    private readonly settings: Settings,
  ) {}

  /** The redirect to the provider. Its cookie ties the journey to this browser. */
  async depart(provider: ProviderRecord, host: string | undefined, destination: Destination): Promise<Reply> {
    const { key, definition } = provider;
    const configuration = await this.configurationOf(provider);
    const [state, nonce, verifier] = [oidc.randomState(), oidc.randomNonce(), oidc.randomPKCECodeVerifier()];
    const redirectUri = callbackOf(issuerFor(this.settings.publicUrl, host), key);
    const journey: Journey = { key, state, nonce, verifier, redirectUri, destination };
    const seconds = this.lifetimes.signInSeconds;
    await interactionAdapter(this.database).upsert(`company:${state}`, { journey }, seconds);
    const url = oidc.buildAuthorizationUrl(configuration, {
      redirect_uri: redirectUri,
      scope: [...new Set(['openid', 'email', 'profile', ...definition.scopes])].join(' '),
      code_challenge: await oidc.calculatePKCECodeChallenge(verifier),
      code_challenge_method: 'S256',
      state,
      nonce,
    });
    const { pathname, protocol } = new URL(redirectUri);
    const cookie = `${COOKIE}=${state}; Path=${pathname}; Max-Age=${seconds}; HttpOnly; SameSite=Lax`;
    const headers = {
      location: url.href,
      'set-cookie': protocol === 'https:' ? `${cookie}; Secure` : cookie,
    };
    return new Reply('', { status: 303, headers });
  }

  /** Gives each journey once, and only to the browser that began it. */
  async journeyOf(key: string, state: unknown, cookies = ''): Promise<Journey | undefined> {
    if (typeof state !== 'string' || !cookies.split(/; */).includes(`${COOKIE}=${state}`)) return undefined;
    const store = interactionAdapter(this.database);
    const journey = (await store.find(`company:${state}`))?.journey as Journey | undefined;
    await store.destroy(`company:${state}`);
    return journey?.key === key ? journey : undefined;
  }

  /** Trades the code, and gives the claims of an ID token whose issuer, audience, nonce and signature are right. */
  async claimsOf(
    provider: ProviderRecord,
    journey: Journey,
    query: Record<string, unknown>,
  ): Promise<Claims & { sub: string }> {
    const configuration = await this.configurationOf(provider);
    const url = new URL(journey.redirectUri);
    url.search = new URLSearchParams(query as Record<string, string | string[]>).toString();
    try {
      const tokens = await oidc.authorizationCodeGrant(configuration, url, {
        pkceCodeVerifier: journey.verifier,
        expectedState: journey.state,
        expectedNonce: journey.nonce,
        idTokenExpected: true,
      });
      const signed = tokens.claims()!;
      if (!lacksClaims(provider, signed) || !configuration.serverMetadata().userinfo_endpoint) return signed;
      return mergedClaims(signed, await oidc.fetchUserInfo(configuration, tokens.access_token, signed.sub));
    } catch (cause) {
      const { name } = provider.definition;
      if (cause instanceof oidc.AuthorizationResponseError)
        throw new SignInRefused('declined', `${name} did not sign you in.`, { cause });
      throw new SignInRefused(
        'invalid answer',
        `The answer of ${name} could not be verified. Ordna's log says why.`,
        { cause },
      );
    }
  }

  private async configurationOf(provider: ProviderRecord): Promise<oidc.Configuration> {
    const { key, version, createdAt, definition } = provider;
    try {
      return await this.configurations.forceFetch(`${key} ${version} ${createdAt}`, { context: provider });
    } catch (cause) {
      const message = `${definition.name} cannot be reached, or is not set up right. Ordna's log says why.`;
      throw new ApiError('PROVIDER_UNAVAILABLE', message, undefined, { cause });
    }
  }
}

function discover({ definition, clientSecret }: ProviderRecord): Promise<oidc.Configuration> {
  const issuer = new URL(definition.issuer);
  const withSecret =
    definition.clientAuthentication === 'client_secret_post' ? oidc.ClientSecretPost : oidc.ClientSecretBasic;
  return oidc.discovery(
    issuer,
    definition.clientId,
    undefined,
    clientSecret ? withSecret(clientSecret) : oidc.None(),
    {
      timeout: TIMEOUT_SECONDS,
      // By default the library trusts TLS, and leaves an ID token's signature unchecked. Only loopback issuers have http.
      execute: [
        oidc.enableNonRepudiationChecks,
        ...(issuer.protocol === 'http:' ? [oidc.allowInsecureRequests] : []),
      ],
    },
  );
}

/** Many providers put only the subject into the ID token, and give the rest at their userinfo endpoint. */
function lacksClaims({ definition: { mappings, attributeClaims } }: ProviderRecord, claims: Claims): boolean {
  const mapped = [...mappings.flatMap(({ claim }) => claim ?? []), ...Object.values(attributeClaims)];
  return ['email', 'email_verified', 'name', ...mapped].some(
    (name) => !(name in claims || name.split('.')[0]! in claims),
  );
}

/** What vouches for one address must not count for another. */
function mergedClaims(signed: Claims & { sub: string }, fetched: Claims) {
  if (signed.email === undefined)
    return { ...fetched, ...signed, email_verified: fetched.email_verified, xms_edov: fetched.xms_edov };
  const { email_verified, xms_edov, ...rest } = fetched;
  return { ...(fetched.email === signed.email ? fetched : rest), ...signed };
}
