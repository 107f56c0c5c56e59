import { z } from 'zod';
import { command, declareNode } from './declaration.js';

export const sku = declareNode({
  set: 'skus',
  fields: { skuNumber: 'text', name: 'text?', dynamic: 'dynamic' },
  search: { fields: { skuNumber: 'keyword', name: 'text' } },
  listColumns: ['skuNumber', 'name'],
  actor: { numberPrefix: 'S', create: { name: z.string().nullish() } },
  commands: [command('setName', { value: z.string().nullable() })],
});
