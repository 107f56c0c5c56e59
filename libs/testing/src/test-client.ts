import { parseJson } from '#json';

export interface TestResponse {
  status: number;
  headers: Headers;
  /** Undefined unless the answer is JSON. A number that a double cannot hold is an `ExactNumber`. */
  body: unknown;
  text: string;
}

type RequestHeaders = Record<string, string>;

/** Calls the HTTP API and reads its own writes. A string or bytes given as a body are sent as they are. */
export class TestClient {
  /** The last `Ordna-Position`, which goes out as `Ordna-Min-Position`. */
  position: string | undefined;

  constructor(
    readonly url: string,
    readonly token?: string,
  ) {}

  readonly get = this.request.bind(this, 'GET');
  readonly post = this.request.bind(this, 'POST');
  readonly put = this.request.bind(this, 'PUT');
  readonly patch = this.request.bind(this, 'PATCH');
  readonly delete = this.request.bind(this, 'DELETE');

  async graph(navigations: unknown): Promise<unknown> {
    return bodyOf(await this.post('/resources/graph', navigations));
  }

  async actor(type: string, id: string, messages: unknown): Promise<unknown> {
    return bodyOf(await this.post(`/resources/actors/${type}/${id}`, messages));
  }

  async request(method: string, path: string, body?: unknown, extra?: RequestHeaders): Promise<TestResponse> {
    const headers = new Headers();
    if (this.token) headers.set('authorization', `Bearer ${this.token}`);
    if (this.position) headers.set('ordna-min-position', this.position);
    if (body !== undefined) headers.set('content-type', 'application/json');
    for (const [name, value] of Object.entries(extra ?? {})) headers.set(name, value);

    const isRaw = typeof body === 'string' || ArrayBuffer.isView(body);
    const response = await fetch(this.url + path, {
      method,
      headers,
      body: isRaw ? (body as string | Uint8Array) : JSON.stringify(body),
      redirect: 'manual',
    });
    const text = await response.text();
    const position = response.headers.get('ordna-position');
    if (position && !(Number(position) < Number(this.position))) this.position = position;
    const isJson = text !== '' && response.headers.get('content-type')?.includes('json');
    return {
      status: response.status,
      headers: response.headers,
      body: isJson ? parseJson(text) : undefined,
      text,
    };
  }
}

/** Throws unless the request succeeded. */
export function bodyOf<Body = unknown>({ status, body, text }: TestResponse): Body {
  if (status >= 300) throw new Error(`The request failed with ${status}: ${text.slice(0, 2000)}`);
  return body as Body;
}
