import { actorTable, nodeRow, type ActorKind } from '../actor/actor-kind.js';
import { SHARED_SOURCES } from '../actor/shared-commands.js';
import { paymentDecider, type Payment, type PaymentCreated, type PaymentEvent } from './payment-decider.js';

export const paymentKind: ActorKind<'payment', Payment, PaymentCreated, PaymentEvent> = {
  type: 'payment',
  decider: paymentDecider,
  eventSources: {
    ...SHARED_SOURCES,
    PaymentCreated: {
      values: {
        paymentNumber: 'paymentNumber',
        currencyCode: 'currencyCode',
        providerKey: 'providerKey',
        externalReference: 'externalReference',
      },
    },
    PaymentCharged: { values: { amount: 'chargedBalance' } },
    PaymentRefunded: { values: { amount: 'chargedBalance' } },
  },
  table: actorTable('payment'),
  details: [],
  row: (payment, id) =>
    nodeRow(id, payment, {
      payment_number: payment.number,
      channel_key: payment.channelKey,
      currency_code: payment.currencyCode,
      provider_key: payment.providerKey,
      external_reference: payment.externalReference,
      charged_balance: payment.chargedBalance,
      tags: payment.tags,
    }),
  chosenNumber: (creation) => creation.paymentNumber,
  numberPrefix: () => 'P',
};
