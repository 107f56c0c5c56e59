import type { Edge, Field, GraphNode, Model, SearchKind } from './model.js';

/** One field whose values go into a node's search document. */
export interface SearchSource {
  /** Edge names and the field's name, dotted, as `phraseFields` takes it. */
  path: string;
  /** From the indexed node to the node that has the field; empty for its own fields. */
  edges: readonly Edge[];
  node: GraphNode;
  field: Field;
  kind: SearchKind;
}

/** The node whose index serves searches on `node`, if there is one. */
export function indexedNodeOf(node: GraphNode): GraphNode | undefined {
  const base = node.base ?? node;
  return base.search?.standalone ? base : undefined;
}

export function indexedNodes(model: Model): GraphNode[] {
  return [...model.nodes.values()].filter((node) => indexedNodeOf(node) === node);
}

/** The most fields and edges of one index, each counted once per path to it. Parallel edges multiply. */
export const MAX_SEARCH_PATHS = 10_000;

const known = new WeakMap<GraphNode, readonly SearchSource[]>();

/** The node's own fields, then those along its configured edges. A walk stops before it would repeat a node. */
export function searchSourcesOf(node: GraphNode): readonly SearchSource[] {
  const base = node.base ?? node;
  let sources = known.get(base);
  if (!sources) known.set(base, (sources = [...walk(base, depthThatFits(base))].flatMap(sourcesAt)));
  return sources;
}

/** Stops counting at the limit. */
export function hasTooManySearchPaths(node: GraphNode, depth = Infinity): boolean {
  let paths = 0;
  for (const stop of walk(node, depth)) {
    paths += fieldsOf(stop.node).length + (stop.edges.length > 0 ? 1 : 0);
    if (paths > MAX_SEARCH_PATHS) return true;
  }
  return false;
}

/** The registry refuses too many paths, but an older database may hold such a configuration and must still load. */
function depthThatFits(node: GraphNode): number {
  if (!hasTooManySearchPaths(node)) return Infinity;
  let depth = 0;
  while (!hasTooManySearchPaths(node, depth + 1)) depth++;
  return depth;
}

type Stop = Pick<SearchSource, 'node' | 'edges'>;

function* walk(node: GraphNode, depth: number, edges: Edge[] = [], visited = [node]): Generator<Stop> {
  yield { node, edges };
  if (edges.length === depth) return;
  for (const edge of (node.base ?? node).search?.edges ?? []) {
    const target = edge.target.base ?? edge.target;
    if (!visited.includes(target)) yield* walk(edge.target, depth, [...edges, edge], [...visited, target]);
  }
}

function sourcesAt({ node, edges }: Stop): SearchSource[] {
  const prefix = edges.map((edge) => `${edge.name}.`).join('');
  return fieldsOf(node).map(({ field, kind }) => ({ path: prefix + field.name, edges, node, field, kind }));
}

const fieldsOf = (node: GraphNode) => (node.base ?? node).search?.fields ?? [];
