import {
  filterText,
  isOrdnaError,
  retrying,
  type Connection,
  type FeedPage,
  type FollowOptions,
  type GraphMeta,
  type JsonObject,
  type OrdnaClient,
  type Query,
  type RetryOptions,
} from '#client';
import { quote } from '#wording';

/** The fields to read of a node, and of the nodes at the end of its edges. */
export interface Selection {
  node: string;
  fields: string[];
  edges: Map<string, Selection & { isMany: boolean }>;
}

export type RootQuery = Pick<
  Query,
  'edge' | 'filter' | 'phrase' | 'phraseMode' | 'phraseFields' | 'orderBy' | 'count' | 'timeZone'
>;

const FULL_PAGE = 1000;
/** The page size for nodes with many-edges, and for the first page of each such edge. */
const NESTED_PAGE = 200;
const PAGE_LIMITS = /_(RESPONSE_BYTES|PAGE_SIZE|QUERY_MS)$/;

/** Takes paths such as `orderNumber` and `deliveries.deliveryAddress.city`. The server checks the fields. */
export function selectionOf(meta: GraphMeta, node: string, paths: string[]): Selection {
  const selection: Selection = { node, fields: [], edges: new Map() };
  const edges = meta.nodes[node]?.edges ?? {};
  for (const [name, group] of Map.groupBy(paths, (path) => path.split('.')[0]!)) {
    const edge = Object.hasOwn(edges, name) ? edges[name] : undefined;
    if (!edge) selection.fields.push(...group);
    else if (group.includes(name))
      throw new Error(`${quote(name)} is an edge. Name a field of it, as in ${name}.createdAt`);
    else {
      const rest = group.map((path) => path.slice(name.length + 1));
      const below = selectionOf(meta, edge.node, rest);
      selection.edges.set(name, { ...below, isMany: edge.cardinality === 'many' });
    }
  }
  return selection;
}

/** Takes the name of a set or of its node. */
export function setNamed({ sets }: GraphMeta, name: string): string | undefined {
  return Object.hasOwn(sets, name) ? name : Object.keys(sets).find((key) => sets[key] === name);
}

/** Reads nodes with all that their edges lead to, however many pages that takes. A many-edge becomes an array. */
export class WholeNodes {
  /** Multiplies the page sizes. It shrinks each time the server refuses a page as too large. */
  private scale = 1;

  constructor(
    private readonly client: OrdnaClient,
    private readonly meta: GraphMeta,
    private readonly retry: RetryOptions = {},
  ) {}

  async *pages(
    root: RootQuery,
    selection: Selection,
    { isExport = false } = {},
  ): AsyncGenerator<Pick<Connection<JsonObject>, 'nodes' | 'totalCount'>> {
    for (let after: string | null = null; ;) {
      const page: Connection<JsonObject> = await this.fetch(
        () => ({
          ...root,
          after,
          count: root.count && after === null,
          limit: this.limit(rootPageOf(selection)),
          node: this.nodeQuery(selection),
        }),
        isExport && after === null,
      );
      for (const node of page.nodes) await this.complete(node, selection);
      yield page;
      if (!page.hasMore) return;
      after = page.lastCursor;
    }
  }

  /** The feed of these nodes. Only the root's limit shrinks, since any other change would make it another query. */
  async *changes(
    root: RootQuery,
    selection: Selection,
    options: FollowOptions & { follow?: boolean },
  ): AsyncGenerator<FeedPage<JsonObject>> {
    const { changes } = this.client;
    const node = this.nodeQuery(selection);
    for (let { cursor } = options; ;) {
      const query: Query = { ...root, limit: this.limit(rootPageOf(selection)), node };
      try {
        for await (const page of changes[options.follow ? 'follow' : 'pages'](query, {
          ...options,
          cursor,
        })) {
          const nodes = page.nodes as JsonObject[];
          for (const each of nodes) await this.complete(each, selection);
          yield { ...page, nodes };
          cursor = page.cursor;
        }
        return;
      } catch (error) {
        this.shrinkAfter(error);
      }
    }
  }

  private async complete(node: JsonObject, selection: Selection): Promise<void> {
    for (const [name, edge] of selection.edges) {
      const related = edge.isMany
        ? await this.allRelated(node, selection, name)
        : [node[name] as JsonObject | null];
      for (const each of edge.edges.size > 0 ? related : []) if (each) await this.complete(each, edge);
      if (edge.isMany) node[name] = related;
    }
    const key = this.pagingKeyOf(selection);
    if (key !== undefined && !selection.fields.includes(key)) delete node[key];
  }

  private async allRelated(node: JsonObject, selection: Selection, name: string): Promise<JsonObject[]> {
    const connectionIn = (parent: JsonObject | undefined) =>
      parent?.[name] as Connection<JsonObject> | undefined;
    const edge = selection.edges.get(name)!;
    let page = connectionIn(node);
    const related = page?.nodes ?? [];
    while (page?.hasMore) {
      const key = this.pagingKeyOf(selection);
      const id = node[key ?? ''];
      if (typeof id !== 'string')
        throw new Error(`To read all ${name} of a ${selection.node}, you must be allowed to read its id`);
      const after = page.lastCursor;
      const { nodes } = await this.fetch(() => ({
        edge: setNamed(this.meta, selection.node)!,
        filter: `${key} == ${filterText(id)}`,
        limit: 1,
        node: { navigate: [{ edge: name, after, limit: this.limit(FULL_PAGE), node: this.nodeQuery(edge) }] },
      }));
      page = connectionIn(nodes[0]);
      related.push(...(page?.nodes ?? []));
    }
    return related;
  }

  /** A node's id is needed to ask for further pages of its edges. */
  private pagingKeyOf({ node, edges }: Selection): string | undefined {
    if (![...edges.values()].some(({ isMany }) => isMany)) return undefined;
    return idFieldOf(this.meta, node);
  }

  private nodeQuery(selection: Selection): Query['node'] {
    return {
      fields: [...new Set([...selection.fields, this.pagingKeyOf(selection) ?? []].flat())],
      navigate: [...selection.edges].map(([edge, below]) => ({
        edge,
        limit: below.isMany ? this.limit(NESTED_PAGE) : undefined,
        node: this.nodeQuery(below),
      })),
    };
  }

  private limit(usual: number): number {
    return Math.ceil(usual * this.scale);
  }

  private async fetch(queryOf: () => Query, isExport = false): Promise<Connection<JsonObject>> {
    for (;;) {
      try {
        const page = await retrying(
          () => this.client.graph.page(queryOf(), { isExport, signal: this.retry.signal }),
          this.retry,
        );
        return page as Connection<JsonObject>;
      } catch (error) {
        this.shrinkAfter(error);
      }
    }
  }

  /** Throws the error again, unless a smaller page can help. */
  private shrinkAfter(error: unknown): void {
    if (
      !(isOrdnaError(error) && PAGE_LIMITS.test(String(error.details?.setting))) ||
      this.limit(FULL_PAGE) === 1
    )
      throw error;
    this.scale /= 4;
  }
}

function rootPageOf({ edges }: Selection): number {
  return [...edges.values()].some(({ isMany }) => isMany) ? NESTED_PAGE : FULL_PAGE;
}

export function idFieldOf(meta: GraphMeta, node: string): string | undefined {
  return Object.entries(meta.nodes[node]!.fields).find(
    ([, { type, custom }]) => type === 'uuid' && !custom,
  )?.[0];
}
