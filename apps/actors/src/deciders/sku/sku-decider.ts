import { newActor, type ActorState } from '../../actor/actor-state.js';
import type { ActorDecider } from '../../actor/decider.js';
import type { Fact } from '../../actor/decision.js';

interface Sku extends ActorState {
  name: string | null;
}

type SkuCreated = Fact<'SkuCreated', { skuNumber: string; name: string | null }>;
type SkuEvent = Fact<'NameSet', { name: string | null }>;

export const skuDecider: ActorDecider<'sku', Sku, SkuCreated, SkuEvent> = {
  create: ({ name = null }, skuNumber) => ({ type: 'SkuCreated', v: 1, skuNumber, name }),
  decide: (sku, { value }) => (sku.name === value ? [] : [{ type: 'NameSet', v: 1, name: value }]),
  start: ({ skuNumber, name }, { at }) => ({ ...newActor(skuNumber, at), name }),
  evolve(sku, { name }) {
    sku.name = name;
  },
  eventSources: { SkuCreated: {}, NameSet: {} },
  columns: ({ name }) => ({ name }),
};
