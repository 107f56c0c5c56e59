import type {
  Explanation,
  GivenAcl,
  IamClient,
  iamRoutes,
  IdentityProvider,
  PageInfo,
  Parsed,
  Principal,
  Role,
  Sent,
  SessionInfo,
  Warned,
} from '#contracts';
import { segment, type CallOptions, type Method, type QueryParameters, type Transport } from './transport.js';

type Routes = typeof iamRoutes;
type Body<Name extends keyof Routes> = Sent<Routes[Name], 'body'>;
type Answer<Name extends keyof Routes> = Parsed<Routes[Name], 'response'>;
type Filter<Name extends keyof Routes> = Partial<Parsed<Routes[Name], 'query'>>;

export interface ChangeOptions extends CallOptions {
  /** The change fails with `CONFLICT` if the item no longer has this ETag. */
  etag?: string;
}

class Collection<Name extends string, Item, Given, Query extends QueryParameters> {
  constructor(
    protected readonly transport: Transport,
    private readonly name: Name,
  ) {}

  list(query?: Query, options?: CallOptions): Promise<PageInfo & Record<Name, Item[]>> {
    return this.transport.call('GET', `/resources/iam/${this.name}`, { ...options, query });
  }

  /** Every item, fetched a page at a time. */
  async *all(query?: Query, options?: CallOptions): AsyncGenerator<Item> {
    let after: string | undefined;
    do {
      const page = await this.list({ limit: 100, ...query!, after }, options);
      yield* page[this.name];
      after = page.nextCursor ?? undefined;
    } while (after !== undefined);
  }

  get(id: string, options?: CallOptions): Promise<Item> {
    return this.transport.call('GET', this.pathOf(id), options);
  }

  /** Creates or replaces. */
  put(id: string, body: Given, options?: ChangeOptions): Promise<Warned<Item>> {
    return this.change('PUT', this.pathOf(id), options, body);
  }

  delete(id: string, options?: ChangeOptions): Promise<void> {
    return this.change('DELETE', this.pathOf(id), options);
  }

  protected pathOf(...parts: string[]): string {
    return `/resources/iam/${this.name}/${parts.map(segment).join('/')}`;
  }

  protected change<Result>(
    method: Method,
    path: string,
    options: ChangeOptions = {},
    body?: unknown,
  ): Promise<Result> {
    return this.transport.call(method, path, {
      signal: options.signal,
      body,
      headers: { 'if-match': options.etag },
    });
  }
}

class Identities<Name extends string, Item, Given, Query extends QueryParameters> extends Collection<
  Name,
  Item,
  Given,
  Query
> {
  suspend(id: string, options?: ChangeOptions): Promise<Item> {
    return this.change('POST', this.pathOf(id, 'suspend'), options);
  }

  reactivate(id: string, options?: ChangeOptions): Promise<Item> {
    return this.change('POST', this.pathOf(id, 'reactivate'), options);
  }
}

export class Principals extends Identities<
  'principals',
  Principal,
  Body<'putPrincipal'>,
  Filter<'listPrincipals'>
> {
  patch(
    id: string,
    body: Body<'patchPrincipal'>,
    options: ChangeOptions & { etag: string },
  ): Promise<Warned<Principal>> {
    return this.change('PATCH', this.pathOf(id), options, body);
  }

  setRoles(id: string, roles: string[], options?: ChangeOptions): Promise<Warned<Principal>> {
    return this.change('PUT', this.pathOf(id, 'roles'), options, { roles });
  }

  setAcl(id: string, acl: GivenAcl, options?: ChangeOptions): Promise<Warned<Principal>> {
    return this.change('PUT', this.pathOf(id, 'acl'), options, { acl });
  }

  resetPassword(id: string, options?: ChangeOptions): Promise<Answer<'resetPassword'>> {
    return this.change('POST', this.pathOf(id, 'password', 'reset'), options);
  }

  resetSecondFactor(id: string, options?: ChangeOptions): Promise<Principal> {
    return this.change('DELETE', this.pathOf(id, 'second-factor'), options);
  }

  unlinkProviders(id: string, options?: ChangeOptions): Promise<Principal> {
    return this.change('DELETE', this.pathOf(id, 'providers'), options);
  }

  sessions(id: string, query?: Filter<'listSessions'>, options?: CallOptions): Promise<SessionInfo[]> {
    return this.transport.call('GET', this.pathOf(id, 'sessions'), { ...options, query });
  }

  revokeSession(id: string, sessionId: string, options?: CallOptions): Promise<void> {
    return this.change('DELETE', this.pathOf(id, 'sessions', sessionId), options);
  }
}

export class Clients extends Identities<'clients', IamClient, Body<'putClient'>, Filter<'listClients'>> {
  /** The answer holds the new secret, which cannot be read again later. */
  renewSecret(id: string, options?: ChangeOptions): Promise<Answer<'renewClientSecret'>> {
    return this.change('POST', this.pathOf(id, 'secret'), options);
  }
}

export class Roles extends Collection<'roles', Role, Body<'putRole'>, Filter<'listRoles'>> {}

export class Providers extends Collection<
  'providers',
  IdentityProvider,
  Body<'putProvider'>,
  Filter<'listProviders'>
> {}

export class Iam {
  readonly principals: Principals;
  readonly clients: Clients;
  readonly roles: Roles;
  readonly providers: Providers;

  constructor(private readonly transport: Transport) {
    this.principals = new Principals(transport, 'principals');
    this.clients = new Clients(transport, 'clients');
    this.roles = new Roles(transport, 'roles');
    this.providers = new Providers(transport, 'providers');
  }

  /** Whether an identity may do something, and by which grants. */
  explain(body: Body<'explain'>, options?: CallOptions): Promise<Explanation> {
    return this.transport.call('POST', '/resources/iam/explain', { ...options, body });
  }
}
