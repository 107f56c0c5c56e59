import { declareNode } from './declaration.js';

export const identity = declareNode({
  set: 'identities',
  fields: {
    type: ['principal', 'client'],
    name: 'text?',
    email: 'text?',
    phone: 'text?',
    roles: '[text]',
    lastActiveAt: 'instant?',
    suspendedAt: 'instant?',
  },
  erases: ['name', 'email', 'phone'],
  search: { fields: { email: 'keyword', phone: 'keyword', name: 'text' } },
  listColumns: ['name', 'email', 'type'],
});
