import { z } from 'zod';
import { declareNode, message } from './declaration.js';
import { currencyCodeSchema, nonNegativeAmountSchema } from './values.js';

const amount = z.strictObject({ amount: nonNegativeAmountSchema });

export const payment = declareNode({
  set: 'payments',
  fields: {
    paymentNumber: 'text',
    channelKey: 'text?',
    currencyCode: 'text',
    providerKey: 'text?',
    externalReference: 'text?',
    chargedBalance: 'number',
    erasedAt: 'instant?',
    tags: '[text]',
    dynamic: 'dynamic',
  },
  amounts: ['chargedBalance'],
  yields: ['erasedAt'],
  erases: ['dynamic'],
  indexes: [['lastModified']],
  search: { fields: { paymentNumber: 'keyword', externalReference: 'keyword' } },
  listColumns: ['paymentNumber', 'chargedBalance', 'currencyCode'],
  actor: {
    numberPrefix: 'P',
    create: {
      currencyCode: currencyCodeSchema,
      providerKey: z.string().nullish(),
      externalReference: z.string().nullish(),
    },
    messages: [message('charge', amount), message('refund', amount)],
  },
});
