import { actorTable, nodeRow, type ActorKind } from '../actor/actor-kind.js';
import { SHARED_SOURCES } from '../actor/shared-commands.js';
import { skuDecider, type Sku, type SkuCreated, type SkuEvent } from './sku-decider.js';

export const skuKind: ActorKind<'sku', Sku, SkuCreated, SkuEvent> = {
  type: 'sku',
  decider: skuDecider,
  eventSources: {
    ...SHARED_SOURCES,
    SkuCreated: { values: { skuNumber: 'skuNumber', name: 'name' } },
    NameSet: { values: { name: 'name' } },
  },
  table: actorTable('sku'),
  details: [],
  row: (sku, id) => nodeRow(id, sku, { sku_number: sku.number, name: sku.name }),
  chosenNumber: (creation) => creation.skuNumber,
  numberPrefix: () => 'S',
};
