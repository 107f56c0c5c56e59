import type { SignIn } from '#contracts';
import { parseJson } from '#json';
import { errorOf, unexpected, unreachable } from './errors.js';
import { SessionKeeper, type SessionStore } from './session.js';

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
export type Fetch = (url: string, init: RequestInit) => Promise<Response>;
type Scalar = string | number | boolean;
export type QueryParameters = Record<string, Scalar | readonly Scalar[] | undefined>;

export interface CallOptions {
  signal?: AbortSignal;
}

export interface RequestOptions extends CallOptions {
  query?: QueryParameters;
  /** Sent as JSON. */
  body?: unknown;
  /** A body that is JSON already. */
  json?: string;
  headers?: Record<string, string | undefined>;
  /** Sends no token. */
  isAnonymous?: boolean;
}

/** Encodes a key but keeps its slashes. `.` and `..` are refused, since they would lead to another resource. */
export function keyPath(key: string): string {
  return key.split('/').map(segment).join('/');
}

export function segment(text: string): string {
  if (text === '.' || text === '..') throw new TypeError(`'${text}' cannot be part of a path`);
  return encodeURIComponent(text);
}

/** Adds what every request shares: the token and its renewal, exact numbers, positions and typed errors. */
export class Transport {
  /** The highest `Ordna-Position` that an answer has had. */
  position: string | undefined;
  private readonly keeper: SessionKeeper;

  constructor(
    readonly url: string,
    readonly sessions: SessionStore,
    private readonly sendRequest: Fetch = (url, init) => fetch(url, init),
  ) {
    this.keeper = new SessionKeeper(sessions, (refreshToken) =>
      this.call<SignIn>('POST', '/auth/refresh', { body: { refreshToken }, isAnonymous: true }),
    );
  }

  async call<Result>(method: Method, path: string, options: RequestOptions = {}): Promise<Result> {
    return this.read(await this.send(method, path, options), options);
  }

  async read<Result>(response: Response, options: CallOptions): Promise<Result> {
    const text = await this.text(response, options);
    try {
      return (text === '' ? undefined : parseJson(text)) as Result;
    } catch {
      throw unexpected(response);
    }
  }

  text(response: Response, options: CallOptions): Promise<string> {
    return response.text().catch(this.failure(options));
  }

  /** Gives a successful response whose body is still unread. */
  async send(method: Method, path: string, options: RequestOptions = {}): Promise<Response> {
    const token = () => (options.isAnonymous ? undefined : this.sessions.load()?.accessToken);
    const used = token();
    let response = await this.fetch(method, path, options, used);
    if (response.status === 401 && used !== undefined && (await this.keeper.renew(used))) {
      await response.body?.cancel();
      response = await this.fetch(method, path, options, token());
    }
    if (!response.ok) throw errorOf(response, await this.text(response, options));

    const position = response.headers.get('ordna-position');
    if (position && BigInt(position) > BigInt(this.position ?? -1)) this.position = position;
    return response;
  }

  private fetch(method: Method, path: string, options: RequestOptions, token?: string): Promise<Response> {
    const body = options.json ?? (options.body === undefined ? undefined : JSON.stringify(options.body));
    const headers = Object.entries({
      authorization: token && `Bearer ${token}`,
      'content-type': body && 'application/json',
      ...options.headers,
    }).filter((header): header is [string, string] => header[1] !== undefined);
    const search = new URLSearchParams(
      Object.entries(options.query ?? {}).flatMap(([name, values = []]) =>
        [values].flat().map((value): [string, string] => [name, String(value)]),
      ),
    ).toString();
    const url = `${this.url}${path}${search && `?${search}`}`;
    const init = { method, headers: new Headers(headers), body, signal: options.signal };
    const { sendRequest } = this;
    return sendRequest(url, init).catch(this.failure(options));
  }

  private failure({ signal }: CallOptions): (cause: unknown) => never {
    return (cause) => {
      signal?.throwIfAborted();
      throw unreachable(this.url, cause);
    };
  }
}
