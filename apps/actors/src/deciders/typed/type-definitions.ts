import { ApiError, didYouMean, quoted } from '#contracts';
import type { TypedActorDefinition } from '#graph-model';
import type { DecisionContext, Target } from '../../actor/decision.js';
import type { Relation, TypedActor, TypedActorType } from './typed-actor.js';

export function definitionOf(
  type: TypedActorType,
  typeKey: string,
  { typedActors }: DecisionContext,
): TypedActorDefinition {
  const prefix = `${type}.`;
  const definition = typedActors.get(prefix + typeKey);
  if (definition) return definition;
  const known = [...typedActors.keys()].flatMap((name) =>
    name.startsWith(prefix) ? name.slice(prefix.length) : [],
  );
  throw new ApiError(
    type === 'asset' ? 'UNDEFINED_ASSET_TYPE' : 'UNDEFINED_TICKET_TYPE',
    `The registry has no ${quoted(typeKey)} under actors/${type}/types.${didYouMean(typeKey, known)}`,
  );
}

export function demandItemType({ items = {} }: TypedActorDefinition, key: string): void {
  if (Object.hasOwn(items, key)) return;
  throw new ApiError(
    'UNDEFINED_ITEM_TYPE',
    `There is no item type ${quoted(key)}.${didYouMean(key, Object.keys(items))}`,
  );
}

/** Undefined if the registry no longer defines the relation. */
export function relationTarget(
  type: TypedActorType,
  { typeKey }: TypedActor,
  { relationKey, nodeId }: Relation,
  { typedActors }: Pick<DecisionContext, 'typedActors'>,
): Target | undefined {
  const relations = typedActors.get(`${type}.${typeKey}`)?.relations ?? {};
  if (!Object.hasOwn(relations, relationKey)) return undefined;
  return { node: relations[relationKey]!.node, id: nodeId, relationKey };
}

export function relationOf({ relations = {} }: TypedActorDefinition, key: string) {
  if (Object.hasOwn(relations, key)) return relations[key]!;
  throw new ApiError(
    'UNDEFINED_RELATION',
    `There is no relation ${quoted(key)}.${didYouMean(key, Object.keys(relations))}`,
  );
}
