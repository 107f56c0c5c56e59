import { numberText, type ExactNumber } from '#json';
import { decimal } from '#order-totals';
import { newActor, type ActorState } from '../actor/actor-state.js';
import type { Decider, Fact } from '../actor/decider.js';
import { decideShared, evolveShared, type SharedEvent } from '../actor/shared-commands.js';
import { TellingRefusal } from '../actor/telling-refusal.js';

interface PaymentTerms {
  currencyCode: string;
  providerKey: string | null;
  externalReference: string | null;
}

export interface Payment extends ActorState, PaymentTerms {
  /** A decimal, as text. */
  chargedBalance: string;
}

export type PaymentCreated = Fact<'PaymentCreated', PaymentTerms & { paymentNumber: string }>;
export type PaymentEvent = SharedEvent | Fact<'PaymentCharged' | 'PaymentRefunded', { amount: ExactNumber }>;

export const paymentDecider: Decider<'payment', Payment, PaymentCreated, PaymentEvent> = {
  create: ({ currencyCode, providerKey = null, externalReference = null }, paymentNumber) => ({
    type: 'PaymentCreated',
    v: 1,
    paymentNumber,
    currencyCode,
    providerKey,
    externalReference,
  }),

  decide(payment, instruction) {
    if (instruction.type !== 'charge' && instruction.type !== 'refund')
      return decideShared(payment, instruction);
    const { amount } = instruction.body;
    if (instruction.type === 'refund' && decimal(amount).gt(payment.chargedBalance)) {
      const instead = `A refund of ${numberText(amount)} exceeds the charged balance`;
      throw new TellingRefusal('INSUFFICIENT_BALANCE', `${instead} of ${payment.chargedBalance}`, {
        field: 'chargedBalance',
        instead,
      });
    }
    if (decimal(amount).eq(0)) return [];
    return [{ type: instruction.type === 'charge' ? 'PaymentCharged' : 'PaymentRefunded', v: 1, amount }];
  },

  start: ({ paymentNumber, currencyCode, providerKey, externalReference }, { at }) => ({
    ...newActor(paymentNumber, at),
    currencyCode,
    providerKey,
    externalReference,
    chargedBalance: '0',
  }),

  evolve(payment, event) {
    switch (event.type) {
      case 'PaymentCharged':
        payment.chargedBalance = decimal(event.amount).plus(payment.chargedBalance).toFixed();
        return;
      case 'PaymentRefunded':
        payment.chargedBalance = decimal(event.amount).neg().plus(payment.chargedBalance).toFixed();
        return;
      default:
        evolveShared(payment, event);
    }
  },
};
