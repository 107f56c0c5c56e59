import { Actors } from './actors.js';
import { Auth } from './auth.js';
import { Changes } from './changes.js';
import { Erasure } from './erasure.js';
import { Graph } from './graph.js';
import { Iam } from './iam.js';
import { Registry } from './registry.js';
import { Search } from './search.js';
import { Sendings } from './sendings.js';
import { memoryStore, type SessionStore } from './session.js';
import { Signals } from './signals.js';
import { Transport, type Fetch, type Method, type RequestOptions } from './transport.js';
import { Webhooks } from './webhooks.js';

export interface ClientOptions {
  /** The gateway. In a page that the gateway serves, it may be empty. */
  url: string;
  token?: string;
  /** Keeps a sign-in beyond this client's life. By default it is kept in memory. */
  sessionStore?: SessionStore;
  /** Sends the requests, in place of the global `fetch`. */
  fetch?: Fetch;
}

export class OrdnaClient {
  readonly auth: Auth;
  readonly graph: Graph;
  readonly changes: Changes;
  readonly webhooks: Webhooks;
  readonly actors: Actors;
  readonly erasure: Erasure;
  readonly registry: Registry;
  readonly search: Search;
  readonly signals: Signals;
  readonly iam: Iam;
  readonly sendings: Sendings;
  private readonly transport: Transport;

  constructor({ url, token, sessionStore = memoryStore(), fetch }: ClientOptions) {
    if (token !== undefined) sessionStore.save({ accessToken: token });
    this.transport = new Transport(url.replace(/\/+$/, ''), sessionStore, fetch);
    this.auth = new Auth(this.transport);
    this.graph = new Graph(this.transport);
    this.changes = new Changes(this.transport);
    this.webhooks = new Webhooks(this.transport);
    this.actors = new Actors(this.transport);
    this.erasure = new Erasure(this.transport);
    this.registry = new Registry(this.transport);
    this.search = new Search(this.transport);
    this.signals = new Signals(this.transport);
    this.iam = new Iam(this.transport);
    this.sendings = new Sendings(this.transport);
  }

  get url(): string {
    return this.transport.url;
  }

  /** The position of the latest write. Copy it to another client to make that client's searches see the write. */
  get position(): string | undefined {
    return this.transport.position;
  }

  set position(position: string | undefined) {
    this.transport.position = position;
  }

  /** Any route, with the client's token and errors. */
  request<Result = unknown>(method: Method, path: string, options?: RequestOptions): Promise<Result> {
    return this.transport.call(method, path, options);
  }
}
