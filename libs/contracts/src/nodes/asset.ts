import { declareNode } from './declaration.js';
import { TYPED_ACTOR_COMMANDS, TYPED_ACTOR_CREATION } from './typed-actor.js';

export const asset = declareNode({
  set: 'assets',
  fields: {
    assetNumber: 'text',
    typeKey: 'text',
    externalReference: 'text?',
    erasedAt: 'instant?',
    tags: '[text]',
    dynamic: 'dynamic',
  },
  yields: ['erasedAt'],
  erases: ['dynamic'],
  search: { fields: { assetNumber: 'keyword', externalReference: 'keyword' } },
  listColumns: ['assetNumber', 'typeKey'],
  actor: { numberPrefix: 'A', create: TYPED_ACTOR_CREATION },
  commands: TYPED_ACTOR_COMMANDS,
});
