import { Access } from '#access';
import { isOutage } from '#contracts';
import { Database } from '#database';
import { LOG, type Logger } from '#service';
import { Settings } from '#settings';
import { Inject, Injectable } from '@nestjs/common';
import { timingSafeEqual } from 'node:crypto';
import {
  Provider,
  type Account,
  type Adapter,
  type Client,
  errors,
  type KoaContextWithOIDC,
} from 'oidc-provider';
import { FailedAttempts } from '../audit/failed-attempts.js';
import { IdentityRecords } from '../identities/identity-records.js';
import { effectiveRights, sourcedRightsOf } from '../identities/identity-rights.js';
import { interactionAdapter } from '../sessions/interaction-adapter.js';
import { issuerFor } from '../sessions/issuer.js';
import { Lifetimes } from '../sessions/lifetimes.js';
import { hashSecret } from '../storage/secrets.js';
import { claimsOf } from './account-claims.js';
import { clientAdapter } from './client-adapter.js';
import { providerConfiguration } from './provider-configuration.js';
import { loadSigningKey } from './signing-key.js';
import { isTokenModel, TokenAdapters } from './token-adapters.js';

const nothing = () => Promise.resolve(undefined);

/**
 * The default adapter. It leaves oidc-provider's browser sessions unsaved on purpose: every authorization then asks for
 * the password, and no cookie can outlive a revocation.
 */
const STORES_NOTHING: Adapter = {
  upsert: nothing,
  find: nothing,
  findByUid: nothing,
  findByUserCode: nothing,
  consume: nothing,
  destroy: nothing,
  revokeByGrantId: nothing,
};

/** One oidc-provider for each issuer, made when it is first needed. */
@Injectable()
export class OauthServers {
  private readonly byIssuer = new Map<string, Provider>();

  constructor(
    private readonly database: Database,
    private readonly records: IdentityRecords,
    private readonly tokens: TokenAdapters,
    private readonly failures: FailedAttempts,
    private readonly lifetimes: Lifetimes,
    private readonly settings: Settings,
    @Inject(LOG) private readonly log: Logger,
  ) {}

  async forHost(host: string | undefined): Promise<Provider> {
    const issuer = issuerFor(this.settings.publicUrl, host);
    const provider = this.byIssuer.get(issuer) ?? (await this.create(issuer));
    this.byIssuer.set(issuer, provider);
    return provider;
  }

  private async create(issuer: string): Promise<Provider> {
    const configuration = providerConfiguration(issuer, this.lifetimes, (client) =>
      this.mayIntrospectAll(client),
    );
    const provider = new Provider(issuer, {
      ...configuration,
      cookies: { ...configuration.cookies, keys: [await this.database.secret('oauth-cookies')] },
      jwks: { keys: [await loadSigningKey(this.database)] },
      adapter: (model) => ({ ...STORES_NOTHING, ...this.adapterFor(model) }),
      findAccount: (_context, id) => this.findAccount(id),
    });
    provider.proxy = true;
    provider.use((context, next) => {
      context.mountPath = new URL(issuer).pathname.replace(/\/$/, '');
      return next();
    });
    provider.on('server_error', (context, error) => this.report(context, error));
    const noteFailure = (context: KoaContextWithOIDC, error: Error) => this.noteFailure(context, error);
    provider
      .on('grant.error', noteFailure)
      .on('introspection.error', noteFailure)
      .on('revocation.error', noteFailure);
    adaptClientChecks(provider);
    return provider;
  }

  private adapterFor(model: string): Partial<Adapter> {
    if (isTokenModel(model)) return this.tokens.adapterFor(model);
    if (model === 'Client') return clientAdapter(this.database, this.records);
    return model === 'Interaction' ? interactionAdapter(this.database) : {};
  }

  private async findAccount(id: string): Promise<Account | undefined> {
    const principal = await this.records.find('principal', id);
    if (principal?.suspendedAt !== null) return undefined;
    return { accountId: id, claims: () => claimsOf(principal) };
  }

  /** Anybody can pose as a client without a secret, so such a client learns only of its own tokens. */
  private async mayIntrospectAll({ clientId, clientSecret }: Client): Promise<boolean> {
    const rights = clientSecret && (await sourcedRightsOf(this.database, clientId));
    return rights ? new Access(effectiveRights(rights)).allows(['iam', 'tokens'], ['introspect']) : false;
  }

  private noteFailure({ oidc, ip }: KoaContextWithOIDC, error: Error): void {
    if (!(error instanceof errors.InvalidClientAuth)) return;
    const identity = oidc.client && ({ type: 'client', id: oidc.client.clientId } as const);
    const details = { method: 'secret', reason: identity ? 'wrong secret' : 'unknown client' };
    void this.failures.note({ identity, address: ip, details });
  }

  private report(context: KoaContextWithOIDC, error: Error): void {
    if (isOutage(error)) {
      context.status = 503;
      context.body = { error: 'temporarily_unavailable', error_description: error.message };
    } else this.log.error({ err: error, requestId: context.get('x-request-id') }, 'An OAuth request failed');
  }
}

function adaptClientChecks({ Client }: Provider): void {
  Client.prototype.compareClientSecret = function (given) {
    const [stored, hashed] = [Buffer.from(this.clientSecret ?? ''), Buffer.from(hashSecret(given))];
    return stored.length === hashed.length && timingSafeEqual(stored, hashed);
  };
  // Redirect URIs are checked when a client is saved. oidc-provider would refuse a mix of web and app URIs.
  const { Schema } = Client as unknown as { Schema: { prototype: { redirectUris(): void } } };
  Schema.prototype.redirectUris = () => undefined;
}
