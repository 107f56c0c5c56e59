import { numberText, type ExactNumber } from '#json';
import { decimal } from '#order-totals';
import { newActor, type ActorState } from '../../actor/actor-state.js';
import type { ActorDecider } from '../../actor/decider.js';
import type { Fact } from '../../actor/decision.js';
import { TellingRefusal } from '../../actor/telling-refusal.js';

interface PaymentTerms {
  currencyCode: string;
  providerKey: string | null;
  externalReference: string | null;
}

interface Payment extends ActorState, PaymentTerms {
  /** A decimal, as text. */
  chargedBalance: string;
}

type PaymentCreated = Fact<'PaymentCreated', PaymentTerms & { paymentNumber: string }>;
type PaymentEvent = Fact<'PaymentCharged' | 'PaymentRefunded', { amount: ExactNumber }>;

export const paymentDecider: ActorDecider<'payment', Payment, PaymentCreated, PaymentEvent> = {
  create: ({ currencyCode, providerKey = null, externalReference = null }, paymentNumber) => ({
    type: 'PaymentCreated',
    v: 1,
    paymentNumber,
    currencyCode,
    providerKey,
    externalReference,
  }),

  decide(payment, instruction) {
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

  evolve(payment, { type, amount }) {
    const change = type === 'PaymentCharged' ? decimal(amount) : decimal(amount).neg();
    payment.chargedBalance = change.plus(payment.chargedBalance).toFixed();
  },

  eventSources: {
    PaymentCreated: {},
    PaymentCharged: { values: { amount: 'chargedBalance' } },
    PaymentRefunded: { values: { amount: 'chargedBalance' } },
  },

  columns: (payment) => ({
    currency_code: payment.currencyCode,
    provider_key: payment.providerKey,
    external_reference: payment.externalReference,
    charged_balance: payment.chargedBalance,
  }),
};
