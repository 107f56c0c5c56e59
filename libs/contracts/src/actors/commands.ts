import { z } from 'zod';
import { jsonObjectSchema, uuidSchema } from '../value-schemas.js';
import {
  addressChangeSchema,
  ADJUSTMENT_KINDS,
  amountSchema,
  keyTextSchema,
  nonNegativeAmountSchema,
} from './values.js';

const command = <const Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) =>
  z.strictObject({ type: z.literal(type), ...shape });

const fields = jsonObjectSchema;
const deliveryId = uuidSchema;
const orderLineId = uuidSchema;

const linePrice = {
  unitPrice: amountSchema,
  amount: amountSchema.nullish().describe('What the whole line costs, if not quantity × unit price'),
  discountTotal: amountSchema.nullish().describe("What has already been taken off the line's amount"),
  taxFactor: nonNegativeAmountSchema.nullish(),
};

const setDynamicFields = command('setDynamicFields', { fields });
const setChannelKey = command('setChannelKey', { value: keyTextSchema.nullable() });
const taggedCommands = [
  setDynamicFields,
  command('addTag', { key: keyTextSchema }),
  command('removeTag', { key: keyTextSchema }),
] as const;

const orderCommands = [
  ...taggedCommands,
  setChannelKey,
  command('setOrderState', { orderState: z.enum(['pending', 'confirmed', 'cancelled']) }),
  command('setCustomerNumber', { value: keyTextSchema.nullable() }),
  command('setTaxIncluded', { value: z.boolean() }),
  command('setInvoiceAddress', addressChangeSchema.shape),
  command('createDelivery', { deliveryId: deliveryId.nullish(), shippingPrice: amountSchema.nullish() }),
  command('setShippingPrice', { deliveryId, shippingPrice: amountSchema }),
  command('setDeliveryAddress', { deliveryId, ...addressChangeSchema.shape }),
  command('setDeliveryDynamicFields', { deliveryId, fields }),
  command('completeDelivery', { deliveryId }),
  command('cancelDelivery', { deliveryId }),
  command('createOrderLine', {
    deliveryId,
    orderLineId: orderLineId.nullish(),
    productNumber: keyTextSchema,
    description: z.string().nullish(),
    quantity: amountSchema,
    ...linePrice,
    dynamic: fields.nullish(),
  }),
  command('setOrderLineQuantity', { orderLineId, quantity: amountSchema }),
  command('setOrderLinePrice', { orderLineId, ...linePrice }),
  command('setOrderLineDescription', { orderLineId, value: z.string().nullable() }),
  command('setOrderLineDynamicFields', { orderLineId, fields }),
  command('deleteOrderLine', { orderLineId }),
  command('createAdjustment', {
    adjustmentId: uuidSchema.nullish(),
    kind: z.enum(ADJUSTMENT_KINDS),
    amount: amountSchema.describe('What it adds to the total, so a discount is negative'),
    description: z.string().nullish(),
    dynamic: fields.nullish(),
  }),
  command('deleteAdjustment', { adjustmentId: uuidSchema }),
  command('linkPayment', { paymentId: uuidSchema }),
  command('unlinkPayment', { paymentId: uuidSchema }),
] as const;

/** An item's id goes by `itemId`, or by the name that it has in the graph. */
const itemId = {
  itemId: uuidSchema.nullish(),
  assetItemId: uuidSchema.nullish(),
  ticketItemId: uuidSchema.nullish(),
};
const relation = { relationKey: z.string(), nodeId: uuidSchema };

const typedActorCommands = [
  ...taggedCommands,
  command('createItem', { ...itemId, itemTypeKey: z.string(), dynamic: fields.nullish() }),
  command('deleteItem', itemId),
  command('setItemDynamicFields', { ...itemId, fields }),
  command('createRelation', relation),
  command('deleteRelation', relation),
] as const;

export const ACTOR_COMMANDS = {
  order: z.discriminatedUnion('type', orderCommands),
  payment: z.discriminatedUnion('type', [...taggedCommands, setChannelKey]),
  sku: z.discriminatedUnion('type', [setDynamicFields, command('setName', { value: z.string().nullable() })]),
  asset: z.discriminatedUnion('type', typedActorCommands),
  ticket: z.discriminatedUnion('type', [...typedActorCommands, setChannelKey]),
};

export type ActorType = keyof typeof ACTOR_COMMANDS;
export const ACTOR_TYPES = Object.keys(ACTOR_COMMANDS) as [ActorType, ...ActorType[]];

export type ActorCommand<Type extends ActorType = ActorType> = z.output<(typeof ACTOR_COMMANDS)[Type]>;
