import { ACTOR_KINDS } from '../../actor-kinds.js';
import { fact, given } from '../../actor/decider-scenario.js';

const skuKind = ACTOR_KINDS.sku;
const sku = (...events) =>
  given(skuKind, [fact('SkuCreated', { skuNumber: 'AB-1', name: 'Lamp' }), ...events]);

test('a new name gives an event, and the same name none', () => {
  expect(sku().when({ type: 'setName', value: 'Lantern' })).toEqual([fact('NameSet', { name: 'Lantern' })]);
  expect(sku().when({ type: 'setName', value: 'Lamp' })).toEqual([]);
});

test('the name can be cleared', () => {
  expect(sku(fact('NameSet', { name: null })).row).toMatchObject({ sku_number: 'AB-1', name: null });
});
