import { exactNumber, numberText, type ExactNumber } from '#json';
import Big from 'big.js';

const MAX_REMEMBERED = 5000;

/** Orders repeat their quantities and prices, and parsing one costs more than multiplying it. */
const remembered = new Map<number, Big>();

export function decimal(amount: ExactNumber): Big {
  if (typeof amount !== 'number') return new Big(numberText(amount));
  let value = remembered.get(amount);
  if (value === undefined) {
    if (remembered.size >= MAX_REMEMBERED) remembered.clear();
    remembered.set(amount, (value = new Big(numberText(amount))));
  }
  return value;
}

export function exactOf(amount: Big): ExactNumber {
  return exactNumber(amount.toFixed());
}
