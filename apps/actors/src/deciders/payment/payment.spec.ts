import { ACTOR_KINDS } from '../../actor-kinds.js';
import { fact, given } from '../../actor/decider-scenario.js';

const paymentKind = ACTOR_KINDS.payment;
const charged = (amount) => fact('PaymentCharged', { amount });
const refunded = (amount) => fact('PaymentRefunded', { amount });
const payment = (...events) =>
  given(paymentKind, [fact('PaymentCreated', { paymentNumber: 'P1' }), ...events]);
const refund = (amount) => ({ type: 'refund', body: { amount } });

test('a charge adds to the balance exactly', () => {
  expect(payment().when({ type: 'charge', body: { amount: 0.1 } })).toEqual([charged(0.1)]);
  expect(payment(charged(0.1), charged(0.2)).row.charged_balance).toBe('0.3');
});

test('a refund may take the whole balance and no more', () => {
  expect(payment(charged(10), refunded(4)).when(refund(6))).toEqual([refunded(6)]);
  expect(payment(charged(10), refunded(4)).when(refund(6.01))).toBe('INSUFFICIENT_BALANCE');
  expect(payment(charged(10), refunded(10)).row.charged_balance).toBe('0');
});

test('a tag is removed only if it is there', () => {
  const command = { type: 'removeTag', key: 'late' };
  expect(payment().when(command)).toEqual([]);
  expect(payment(fact('TagAdded', { key: 'late' })).when(command)).toEqual([
    fact('TagRemoved', { key: 'late' }),
  ]);
});
