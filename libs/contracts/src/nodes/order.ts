import { z } from 'zod';
import { uuidSchema } from '../value-schemas.js';
import { command, declareNode } from './declaration.js';
import { addressChangeSchema, currencyCodeSchema, keyTextSchema } from './values.js';

const ORDER_STATES = ['pending', 'confirmed', 'cancelled'] as const;

export const order = declareNode({
  set: 'orders',
  fields: {
    orderNumber: 'text',
    orderState: ORDER_STATES,
    channelKey: 'text?',
    customerNumber: 'text?',
    currencyCode: 'text',
    taxIncluded: 'boolean',
    orderTotal: 'number',
    orderTaxTotal: 'number',
    orderDiscountTotal: 'number',
    invoiceAddress: 'address?',
    erasedAt: 'instant?',
    tags: '[text]',
    dynamic: 'dynamic',
  },
  amounts: ['orderTotal', 'orderTaxTotal', 'orderDiscountTotal'],
  yields: ['orderDiscountTotal', 'erasedAt'],
  erases: ['customerNumber', 'invoiceAddress', 'dynamic'],
  linksTo: ['payment'],
  indexes: [
    ['orderState', 'createdAt'],
    ['orderTotal'],
    ['lastModified'],
    ['invoiceAddress.email'],
    ['tags'],
  ],
  search: {
    fields: {
      orderNumber: 'keyword',
      customerNumber: 'keyword',
      'invoiceAddress.email': 'keyword',
      'invoiceAddress.phone': 'keyword',
      'invoiceAddress.postalCode': 'keyword',
      'invoiceAddress.name': 'text',
      'invoiceAddress.addressLine1': 'text',
      'invoiceAddress.addressLine2': 'text',
      'invoiceAddress.city': 'text',
    },
  },
  listColumns: ['orderNumber', 'orderState', 'channelKey', 'orderTotal', 'currencyCode'],
  actor: {
    numberPrefix: 'O',
    create: {
      currencyCode: currencyCodeSchema,
      taxIncluded: z.boolean(),
      createdAt: z.string().nullish().describe('An ISO-8601 instant, for an order that was placed earlier'),
    },
  },
  commands: [
    command('setOrderState', { orderState: z.enum(ORDER_STATES) }),
    command('setCustomerNumber', { value: keyTextSchema.nullable() }),
    command('setTaxIncluded', { value: z.boolean() }),
    command('setInvoiceAddress', addressChangeSchema.shape),
    command('linkPayment', { paymentId: uuidSchema }),
    command('unlinkPayment', { paymentId: uuidSchema }),
  ],
});
