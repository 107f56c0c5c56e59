import { z } from 'zod';
import { uuidSchema } from '../value-schemas.js';
import { command, declareNode } from './declaration.js';

export const note = declareNode({
  set: 'notes',
  partOf: ['order', 'ticket'],
  yields: true,
  fields: { text: 'text', identityId: 'uuid?', channelKey: 'text?' },
  erases: ['text'],
  search: { fields: { text: 'text' }, foundFrom: ['order', 'ticket'], standalone: false },
  commands: [
    command('addNote', { noteId: uuidSchema.nullish(), text: z.string().min(1) }),
    command('deleteNote', { noteId: uuidSchema }),
  ],
});
