import { TellingRefusal } from '../actor/telling-refusal.js';

export function refusalByOrderState(message: string): TellingRefusal {
  const instead = 'The state of the order does not allow this';
  return new TellingRefusal('INVALID_COMMAND', message, { field: 'orderState', instead });
}

export function refusalByDeliveryState(id: string, message: string): TellingRefusal {
  return new TellingRefusal('INVALID_COMMAND', message, {
    field: 'deliveryState',
    part: { table: 'deliveries', id },
    instead: 'The state of the delivery does not allow this',
  });
}
