import { ApiError, didYouMean, quoted, validate } from '#contracts';
import type { z } from 'zod';
import { builtInNodes } from './built-in-nodes.js';
import type { GraphNode, TypedActorDefinition } from './model.js';

const RESERVED_NAMES = new Set('phraseMatches dynamic and or not true false null nothing now'.split(' '));

/** One registry entry, with the ways to refuse it. */
export class Definition {
  constructor(
    readonly key: string,
    private readonly value: unknown,
  ) {}

  parse<Schema extends z.ZodType>(schema: Schema, value = this.value): z.output<Schema> {
    try {
      return validate(schema, value);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      return this.refuse(error.message);
    }
  }

  lookUp<Found>(what: string, name: string, among: ReadonlyMap<string, Found>): Found {
    return (
      among.get(name) ?? this.refuse(`There is no ${what} ${quoted(name)}.${didYouMean(name, among.keys())}`)
    );
  }

  refuse(reason: string): never {
    throw new ApiError('INVALID_REGISTRY_VALUE', `${this.key}: ${reason}`, { key: this.key });
  }
}

/** A model while it is being put together. */
export class ModelDraft {
  readonly nodes = builtInNodes();
  readonly sets = new Map([...this.nodes.values()].map((node) => [node.set, node]));
  readonly typedActors = new Map<string, TypedActorDefinition>();

  addNode(node: GraphNode, definition: Definition): void {
    const builtIn = this.sets.get(node.set);
    if (builtIn?.yields) {
      // The built-in set gives up its name and takes a leading underscore, which no definition can use.
      this.sets.delete(node.set);
      this.sets.set((builtIn.set = `_${builtIn.set}`), builtIn);
    }
    if (this.sets.has(node.set)) definition.refuse(`The set ${quoted(node.set)} already exists.`);
    this.nodes.set(node.name, node);
    this.sets.set(node.set, node);
  }

  /** The node and the typed nodes that inherit from it, once `name` is known to be free on them all. */
  claimName(node: GraphNode, name: string, definition: Definition): GraphNode[] {
    if (RESERVED_NAMES.has(name)) definition.refuse(`The name ${quoted(name)} is reserved.`);
    const heirs = [node, ...node.heirs];
    for (const members of heirs.flatMap(({ fields, edges }) => [fields, edges]))
      if (members.get(name)?.yields) members.delete(name);
    const holder = heirs.find((each) => each.fields.has(name) || each.edges.has(name));
    if (holder) definition.refuse(`The node ${holder.name} already has a field or edge ${quoted(name)}.`);
    return heirs;
  }
}
