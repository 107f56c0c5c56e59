import { ACTOR_TYPES, partsOf, snakeCase, type ActorType, type NodeName } from '#contracts';
import { actorKind, type ActorKind, type AnyActorDecider, type AnyPartDecider } from './actor/actor-kind.js';

/** The decider of `orderLine` is the export `orderLineDecider` of `deciders/order-line/order-line-decider.ts`. */
async function loadDecider<Decider>(name: NodeName): Promise<Decider> {
  const folder = snakeCase(name).replaceAll('_', '-');
  const exported = (await import(`./deciders/${folder}/${folder}-decider.js`)) as Record<
    string,
    Decider | undefined
  >;
  const decider = exported[`${name}Decider`];
  if (!decider) throw new Error(`deciders/${folder}/${folder}-decider.ts must export ${name}Decider`);
  return decider;
}

export const ACTOR_KINDS = {} as Record<ActorType, ActorKind>;
for (const type of ACTOR_TYPES) {
  const parts = new Map<NodeName, AnyPartDecider>();
  for (const name of partsOf(type)) parts.set(name, await loadDecider(name));
  ACTOR_KINDS[type] = actorKind(type, await loadDecider<AnyActorDecider>(type), parts);
}
