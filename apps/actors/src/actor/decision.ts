import type { TypedActorDefinition } from '#graph-model';
import type { Limits } from '#settings';

/** An event of an actor, in the first version of its shape. */
export type Fact<Type extends string, Data = unknown> = { type: Type; v: 1 } & Data;

/** All that a decision may know of the world outside its actor. */
export interface DecisionContext {
  limits: Limits;
  typedActors: ReadonlyMap<string, TypedActorDefinition>;
  newId(): string;
  nextPartNumber(): string;
}

/** A node of the graph that a link or relation points at. */
export interface Target {
  node: string;
  id: string;
  relationKey?: string;
}
