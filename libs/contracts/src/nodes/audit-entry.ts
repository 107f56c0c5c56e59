import { declareNode } from './declaration.js';

export const auditEntry = declareNode({
  set: 'auditEntries',
  yields: true,
  fields: {
    identityId: 'uuid?',
    action: 'text',
    resource: 'text?',
    outcome: ['success', 'failure', 'refused'],
    address: 'text?',
    details: 'dynamic',
  },
  readWith: 'audit',
});
