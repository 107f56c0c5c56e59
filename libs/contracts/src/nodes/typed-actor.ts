// What assets and tickets have in common: the registry defines their types, items and relations.
import { z } from 'zod';
import { jsonObjectSchema, uuidSchema } from '../value-schemas.js';
import { command } from './declaration.js';

/** An item's id goes by `itemId`, or by the name that it has in the graph. */
const itemId = {
  itemId: uuidSchema.nullish(),
  assetItemId: uuidSchema.nullish(),
  ticketItemId: uuidSchema.nullish(),
};
const relation = { relationKey: z.string(), nodeId: uuidSchema };

export const TYPED_ACTOR_CREATION = { typeKey: z.string(), externalReference: z.string().nullish() };

export const TYPED_ACTOR_COMMANDS = [
  command('createItem', { ...itemId, itemTypeKey: z.string(), dynamic: jsonObjectSchema.nullish() }),
  command('deleteItem', itemId),
  command('setItemDynamicFields', { ...itemId, fields: jsonObjectSchema }),
  command('createRelation', relation),
  command('deleteRelation', relation),
] as const;
