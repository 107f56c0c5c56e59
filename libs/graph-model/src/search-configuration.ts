import { declarationOf, NODE_NAMES } from '#contracts';
import type { z } from 'zod';
import type { Definition, ModelDraft } from './model-draft.js';
import { searchDefinitionSchema } from './registry-schemas.js';

/** Default search entries, from the node declarations. An edge whose name the registry has taken is left out. */
export function defaultSearch({
  nodes,
}: ModelDraft): [key: string, value: z.input<typeof searchDefinitionSchema>][] {
  return NODE_NAMES.flatMap((name) => {
    const { search } = declarationOf(name);
    if (!search) return [];
    const parts = NODE_NAMES.map(declarationOf).filter((part) => part.search?.foundFrom?.includes(name));
    const edges = parts.map(({ set }) => set).filter((set) => nodes.get(name)!.edges.get(set)?.isPart);
    return [[`graph/${name}/search`, { fields: search.fields, edges, standalone: search.standalone }]];
  });
}

const UNSEARCHABLE_TYPES = new Set(['address', 'dynamic', 'boolean', 'instant']);

export function configureSearch(draft: ModelDraft, definition: Definition, nodeName: string): void {
  const node = definition.lookUp('node', nodeName, draft.nodes);
  if (node.resources.length > 1) {
    definition.refuse(
      `A typed node cannot be configured apart. Configure graph/${node.resources.at(-1)}/search.`,
    );
  }
  const { fields, edges, standalone = true } = definition.parse(searchDefinitionSchema);
  const reached = [node, ...(edges ?? []).flatMap((name) => node.edges.get(name)?.target ?? [])];
  const unindexed = reached.find(({ readWith }) => readWith);
  if (unindexed) definition.refuse(`The node ${unindexed.name} cannot be searched by phrase.`);
  node.search = {
    standalone,
    edges: [...new Set(edges)].map((name) => definition.lookUp(`${node.name} edge`, name, node.edges)),
    fields: Object.entries(fields).map(([name, kind]) => {
      const field = definition.lookUp(`${node.name} field`, name, node.fields);
      if (UNSEARCHABLE_TYPES.has(field.type))
        definition.refuse(`${name} (${field.type}) cannot be searched.`);
      return { field, kind };
    }),
  };
}
