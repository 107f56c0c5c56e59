import type { ActorCommand, ActorMessage } from '#client';
import type { Order } from '../order-queries.js';

export const applying = (...commands: ActorCommand<'order'>[]): ActorMessage<'order'> => ({
  type: 'applyCommands',
  body: { commands },
});

export const nameOf = ({ orderNumber }: Order) => orderNumber ?? 'the order';
