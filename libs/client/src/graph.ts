import type { Connection, GraphMeta } from '#contracts';
import type { JsonObject } from '#json';
import type { ConnectionOf, GraphResult, NodeOf, Query } from './query-types.js';
import type { CallOptions, RequestOptions, Transport } from './transport.js';

export interface GraphqlResult<Data> {
  data?: Data | null;
  errors?: { message: string; path?: (string | number)[]; extensions?: JsonObject }[];
}

export interface PageOptions extends CallOptions {
  /** Has the audit trail record the query as an export. */
  isExport?: boolean;
}

const PATH = '/resources/graph';

/** Every query sees the writes that this client has made, in phrase searches too. */
export class Graph {
  constructor(private readonly transport: Transport) {}

  query<const Queries extends readonly Query[]>(
    queries: Queries,
    options?: CallOptions,
  ): Promise<GraphResult<Queries>> {
    return this.transport.call('POST', PATH, this.request(queries, options));
  }

  /** One page of one set. */
  page<const Root extends Query>(root: Root, options?: PageOptions): Promise<ConnectionOf<Root>> {
    return this.fetchPage(root, options);
  }

  /** Every page in turn; backwards if the query has `before`. Only the first has `totalCount` and `aggregates`. */
  async *pages<const Root extends Query>(
    root: Root,
    options?: CallOptions,
  ): AsyncGenerator<Connection<NodeOf<Root>>> {
    for (let next = root; ;) {
      const page = await this.fetchPage<Connection<NodeOf<Root>>>(next, options);
      yield page;
      if (!page.hasMore || page.nodes.length === 0) return;
      const cursor = root.before ? { before: page.firstCursor } : { after: page.lastCursor };
      next = { ...root, ...cursor, count: false, aggregates: undefined };
    }
  }

  /** Every node, fetched `limit` at a time. */
  async *nodes<const Root extends Query>(root: Root, options?: CallOptions): AsyncGenerator<NodeOf<Root>> {
    for await (const { nodes } of this.pages(root, options)) yield* root.before ? nodes.toReversed() : nodes;
  }

  async count(root: Query, options?: CallOptions): Promise<number> {
    const counted = { ...root, count: true, limit: 0, aggregates: undefined };
    return (await this.fetchPage<Connection<unknown>>(counted, options)).totalCount ?? 0;
  }

  async csv(queries: readonly Query[], options?: CallOptions): Promise<string> {
    return (await this.csvPage(queries, options)).csv;
  }

  /** `withMore` has the dotted path of each navigation that has more nodes than the rows show. */
  async csvPage(
    queries: readonly Query[],
    options: CallOptions = {},
  ): Promise<{ csv: string; withMore: string[] }> {
    const request = { ...this.request(queries, options), query: { format: 'csv' } };
    const response = await this.transport.send('POST', PATH, request);
    const withMore = response.headers.get('more-nodes')?.split(',').map(decodeURIComponent) ?? [];
    return { csv: await this.transport.text(response, options), withMore };
  }

  graphql<Data = JsonObject>(
    query: string,
    variables?: JsonObject,
    options?: CallOptions,
  ): Promise<GraphqlResult<Data>> {
    return this.transport.call('POST', '/graphql', this.request({ query, variables }, options));
  }

  meta(options?: CallOptions): Promise<GraphMeta> {
    return this.transport.call('GET', `${PATH}/meta`, options);
  }

  private async fetchPage<Page>(root: Query, options?: CallOptions): Promise<Page> {
    const request = this.request([{ ...root, alias: 'page' }], options);
    return (await this.transport.call<{ page: Page }>('POST', PATH, request)).page;
  }

  private request(body: unknown, options?: PageOptions): RequestOptions {
    const headers = {
      'ordna-min-position': this.transport.position,
      'ordna-export': options?.isExport ? 'true' : undefined,
    };
    return { ...options, body, headers };
  }
}

/** Text as a literal of the filter language. */
export const filterText = (text: string) => `'${text.replaceAll("'", "''")}'`;
