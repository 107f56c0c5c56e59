import { ACTOR_TYPES } from '#contracts';
import type { Model } from '#graph-model';

/** What the model says about one table of the graph, over all the nodes that share it. */
export interface TableFacts {
  /** The columns that edges join on. */
  joinColumns: Set<string>;
  /** For a table of parts, the columns that may hold the id of their actor. */
  actorColumns: Set<string>;
  /** The keys of `dynamic` that defined fields read. */
  definedKeys: Set<string>;
  /** The columns that a row's deletion erases from the change log. Deleting an actor or a part erases none. */
  erasedByDeletion: readonly string[];
}

const known = new WeakMap<Model, Map<string, TableFacts>>();

/** By table. A table that is not listed is no part of the graph. */
export function tableFactsOf(model: Model): ReadonlyMap<string, TableFacts> {
  if (!known.has(model)) known.set(model, gather(model));
  return known.get(model)!;
}

function gather({ nodes }: Model): Map<string, TableFacts> {
  const tables = new Map<string, TableFacts>();
  const factsOf = (table: string) => {
    if (!tables.has(table))
      tables.set(table, {
        joinColumns: new Set(),
        actorColumns: new Set(),
        definedKeys: new Set(),
        erasedByDeletion: [],
      });
    return tables.get(table)!;
  };
  for (const node of nodes.values()) {
    const facts = factsOf(node.table);
    const isOfActor =
      ACTOR_TYPES.some((type) => node.resources.includes(type)) ||
      node.edges.values().some(({ isOwner }) => isOwner);
    if (!isOfActor) facts.erasedByDeletion = node.erasedColumns;
    facts.joinColumns.add('id');
    for (const [column] of node.discriminators) facts.joinColumns.add(column);
    for (const { custom, jsonKey } of node.fields.values()) if (custom) facts.definedKeys.add(jsonKey!);
    for (const { join, target, isOwner } of node.edges.values()) {
      if (join.kind === 'link') factsOf(join.table);
      else factsOf(target.table).joinColumns.add(join.relatedField.column);
      const leadsToActor = isOwner && !target.edges.values().some((edge) => edge.isOwner);
      if (leadsToActor && join.kind === 'fields') facts.actorColumns.add(join.field.column);
    }
  }
  return tables;
}
