import { z } from 'zod';
import { jsonObjectSchema, uuidSchema } from '../value-schemas.js';
import { command, declareNode } from './declaration.js';
import { amountSchema, keyTextSchema, nonNegativeAmountSchema } from './values.js';

const orderLineId = uuidSchema;

const price = {
  unitPrice: amountSchema,
  amount: amountSchema.nullish().describe('What the whole line costs, if not quantity × unit price'),
  discountTotal: amountSchema.nullish().describe("What has already been taken off the line's amount"),
  taxFactor: nonNegativeAmountSchema.nullish(),
};

export const orderLine = declareNode({
  set: 'orderLines',
  partOf: ['order', 'delivery'],
  fields: {
    orderLineNumber: 'digits',
    channelKey: 'text?',
    productNumber: 'text',
    description: 'text?',
    quantity: 'number',
    unitPrice: 'number',
    taxFactor: 'number?',
    taxTotal: 'number',
    discountTotal: 'number',
    orderLineTotal: 'number',
    dynamic: 'dynamic',
  },
  amounts: ['unitPrice', 'taxTotal', 'discountTotal', 'orderLineTotal'],
  yields: ['discountTotal'],
  erases: ['dynamic'],
  refersTo: { sku: 'productNumber' },
  indexes: [['productNumber', 'order']],
  search: {
    fields: { productNumber: 'keyword', description: 'text' },
    foundFrom: ['delivery'],
    standalone: false,
  },
  commands: [
    command('createOrderLine', {
      deliveryId: uuidSchema,
      orderLineId: orderLineId.nullish(),
      productNumber: keyTextSchema,
      description: z.string().nullish(),
      quantity: amountSchema,
      ...price,
      dynamic: jsonObjectSchema.nullish(),
    }),
    command('setOrderLineQuantity', { orderLineId, quantity: amountSchema }),
    command('setOrderLinePrice', { orderLineId, ...price }),
    command('setOrderLineDescription', { orderLineId, value: z.string().nullable() }),
    command('setOrderLineDynamicFields', { orderLineId, fields: jsonObjectSchema }),
    command('deleteOrderLine', { orderLineId }),
  ],
});
