import { jsonObjectSchema, uuidSchema } from '../value-schemas.js';
import { command, declareNode } from './declaration.js';
import { addressChangeSchema, amountSchema } from './values.js';

const deliveryId = uuidSchema;

export const delivery = declareNode({
  set: 'deliveries',
  partOf: ['order'],
  fields: {
    deliveryNumber: 'text',
    deliveryState: ['open', 'completed', 'cancelled', 'cancelledByOrder'],
    channelKey: 'text?',
    deliveryAddress: 'address?',
    shippingPrice: 'number',
    shippingTotal: 'number',
    dynamic: 'dynamic',
  },
  amounts: ['shippingPrice', 'shippingTotal'],
  erases: ['deliveryAddress', 'dynamic'],
  search: {
    fields: {
      deliveryNumber: 'keyword',
      'deliveryAddress.postalCode': 'keyword',
      'deliveryAddress.email': 'keyword',
      'deliveryAddress.phone': 'keyword',
      'deliveryAddress.name': 'text',
      'deliveryAddress.addressLine1': 'text',
      'deliveryAddress.addressLine2': 'text',
      'deliveryAddress.city': 'text',
    },
    foundFrom: ['order'],
  },
  listColumns: ['deliveryNumber', 'deliveryState', 'channelKey'],
  commands: [
    command('createDelivery', { deliveryId: deliveryId.nullish(), shippingPrice: amountSchema.nullish() }),
    command('setShippingPrice', { deliveryId, shippingPrice: amountSchema }),
    command('setDeliveryAddress', { deliveryId, ...addressChangeSchema.shape }),
    command('setDeliveryDynamicFields', { deliveryId, fields: jsonObjectSchema }),
    command('completeDelivery', { deliveryId }),
    command('cancelDelivery', { deliveryId }),
  ],
});
