import { declareNode } from './declaration.js';

export const sending = declareNode({
  set: 'sendings',
  fields: {
    category: 'text',
    recipient: 'text',
    status: ['pending', 'sent', 'failed'],
    retryCount: 'count',
    errorMessage: 'text?',
    sentAt: 'instant?',
    dynamic: 'dynamic',
  },
  erases: ['recipient', 'errorMessage', 'dynamic'],
});
