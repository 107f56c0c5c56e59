import type { OrdnaClient } from '#client';
import { isJsonObject } from '#json';
import { Kind, parse, print, visit, type FieldNode, type SelectionNode } from 'graphql';

/** The dotted path of each connection in an answer that has more nodes than it holds, and of each such aggregate. */
export function edgesWithMore(answer: unknown, flag = 'hasMore'): string[] {
  const paths = new Set<string>();
  const search = (value: unknown, path: string[]): void => {
    if (Array.isArray(value)) return value.forEach((each) => search(each, path));
    if (!isJsonObject(value)) return;
    // A query for a count alone has an empty page on purpose.
    if (value[flag] === true && Array.isArray(value.nodes) && value.nodes.length > 0)
      paths.add(path.join('.'));
    if (value[flag] === true && Array.isArray(value.groups)) paths.add(path.join('.'));
    for (const [key, member] of Object.entries(value)) {
      if (key !== 'dynamic') search(member, key === 'nodes' ? path : [...path, key]);
    }
  };
  search(answer, []);
  return [...paths];
}

const FLAG = 'ordnaHasMore';
const field = (name: string, alias?: string): FieldNode => ({
  kind: Kind.FIELD,
  name: { kind: Kind.NAME, value: name },
  alias: alias === undefined ? undefined : { kind: Kind.NAME, value: alias },
});
const isNodes = (selection: SelectionNode) =>
  selection.kind === Kind.FIELD && selection.name.value === 'nodes';

/** A GraphQL answer has only what was asked for, so the document is sent again with `hasMore` beside each `nodes`. */
export async function graphqlEdgesWithMore(graph: OrdnaClient['graph'], document: string): Promise<string[]> {
  const probe = visit(parse(document), {
    Field: { leave: (node) => (isNodes(node) ? { ...node, alias: undefined } : undefined) },
    SelectionSet: {
      leave: (set) =>
        set.selections.some(isNodes)
          ? { ...set, selections: [...set.selections, field('hasMore', FLAG)] }
          : undefined,
    },
  });
  const text = print(probe);
  if (!text.includes(FLAG)) return [];
  // The real answer is already printed, so a failed probe must not fail the command.
  const answer = await graph.graphql(text).catch(() => undefined);
  return edgesWithMore(answer?.data, FLAG);
}
