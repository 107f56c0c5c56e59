import type { ActorDecider } from '../../actor/decider.js';
import type { Fact } from '../../actor/decision.js';
import { decideTypedActor } from '../typed/decide-typed-actor.js';
import { definitionOf } from '../typed/type-definitions.js';
import {
  evolveTypedActor,
  newTypedActor,
  type TypedActor,
  type TypedActorEvent,
  type TypedActorTerms,
} from '../typed/typed-actor.js';
import { typedEventSources, typedExtras } from '../typed/typed-extras.js';

type AssetCreated = Fact<'AssetCreated', TypedActorTerms & { assetNumber: string }>;

export const assetDecider: ActorDecider<'asset', TypedActor, AssetCreated, TypedActorEvent> = {
  ...typedExtras('asset'),
  create({ typeKey, externalReference = null }, assetNumber, context) {
    definitionOf('asset', typeKey, context);
    return { type: 'AssetCreated', v: 1, assetNumber, typeKey, externalReference };
  },
  decide: (asset, command, context) => decideTypedActor('asset', asset, command, context),
  start: (created, { at }) => newTypedActor(created.assetNumber, created, at),
  evolve: evolveTypedActor,
  eventSources: { ...typedEventSources('asset'), AssetCreated: {} },
  columns: (asset) => ({ type_key: asset.typeKey, external_reference: asset.externalReference }),
};
