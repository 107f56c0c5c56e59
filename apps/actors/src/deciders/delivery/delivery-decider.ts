import type { ExactNumber, JsonObject } from '#json';
import { decimal } from '#order-totals';
import type { PartDecider } from '../../actor/decider.js';
import type { Fact } from '../../actor/decision.js';
import { mergeFields, wouldChange } from '../../actor/dynamic-fields.js';
import { countryOf } from '../../actor/erased-values.js';
import {
  addressOrNull,
  deliveries,
  refusalByDeliveryState,
  refusalByOrderState,
  type Delivery,
  type Order,
} from '../order/order.js';

type DeliveryEvent = { deliveryId: string } & (
  | Fact<'DeliveryCreated', { deliveryNumber: string; shippingPrice: ExactNumber }>
  | Fact<'ShippingPriceSet', { shippingPrice: ExactNumber }>
  | Fact<'DeliveryAddressSet', { address: JsonObject }>
  | Fact<'DeliveryDynamicFieldsSet', { fields: JsonObject }>
  | Fact<'DeliveryCompleted' | 'DeliveryCancelled'>
);

export const deliveryDecider: PartDecider<'delivery', Delivery, DeliveryEvent, Order> = {
  parts: deliveries,
  addedBy: 'createDelivery',

  decide(order, command, context) {
    if (command.type === 'createDelivery') {
      if (order.orderState === 'cancelled')
        throw refusalByOrderState('A cancelled order takes no new delivery');
      const deliveryId = deliveries.idForNew(order, command.deliveryId, context);
      const [deliveryNumber, shippingPrice] = [context.nextPartNumber(), command.shippingPrice ?? 0];
      return [{ type: 'DeliveryCreated', v: 1, deliveryId, deliveryNumber, shippingPrice }];
    }
    const delivery = deliveries.find(order, command.deliveryId);
    switch (command.type) {
      case 'setShippingPrice':
        if (decimal(delivery.shippingPrice).eq(decimal(command.shippingPrice))) return [];
        return [{ ...command, type: 'ShippingPriceSet', v: 1 }];
      case 'setDeliveryAddress': {
        const { type, deliveryId, ...address } = command;
        if (!wouldChange(delivery.address, address)) return [];
        return [{ type: 'DeliveryAddressSet', v: 1, deliveryId, address }];
      }
      case 'setDeliveryDynamicFields':
        if (!wouldChange(delivery.dynamic, command.fields)) return [];
        return [{ ...command, type: 'DeliveryDynamicFieldsSet', v: 1 }];
      case 'completeDelivery':
      case 'cancelDelivery': {
        const wanted = command.type === 'completeDelivery' ? 'completed' : 'cancelled';
        if (delivery.deliveryState === wanted) return [];
        if (delivery.deliveryState !== 'open') {
          const message = `The delivery is ${delivery.deliveryState}, and only an open one can be ${wanted}`;
          throw refusalByDeliveryState(command.deliveryId, message);
        }
        return [
          { ...command, type: wanted === 'completed' ? 'DeliveryCompleted' : 'DeliveryCancelled', v: 1 },
        ];
      }
    }
  },

  evolve(order, event, moment) {
    if (event.type === 'DeliveryCreated') {
      const { deliveryId, deliveryNumber, shippingPrice } = event;
      return deliveries.add(order, deliveryId, moment, {
        deliveryNumber,
        deliveryState: 'open',
        address: {},
        shippingPrice,
      });
    }
    const delivery = deliveries.touch(order, event.deliveryId, moment);
    if (event.type === 'ShippingPriceSet') delivery.shippingPrice = event.shippingPrice;
    else if (event.type === 'DeliveryAddressSet') mergeFields(delivery.address, event.address);
    else if (event.type === 'DeliveryDynamicFieldsSet') mergeFields(delivery.dynamic, event.fields);
    else delivery.deliveryState = event.type === 'DeliveryCompleted' ? 'completed' : 'cancelled';
  },

  erase: { from: (delivery) => void (delivery.address = countryOf(delivery.address)) },

  eventSources: {
    DeliveryCreated: {},
    ShippingPriceSet: {},
    DeliveryAddressSet: { values: { address: 'deliveryAddress' } },
    DeliveryDynamicFieldsSet: { values: { fields: 'dynamic' } },
    DeliveryCompleted: { typeTells: 'deliveryState' },
    DeliveryCancelled: { typeTells: 'deliveryState' },
  },

  columns: (delivery) => ({
    delivery_number: delivery.deliveryNumber,
    delivery_state: delivery.deliveryState,
    delivery_address: addressOrNull(delivery.address),
    shipping_price: delivery.shippingPrice,
    shipping_total: delivery.shippingPrice,
  }),
};
