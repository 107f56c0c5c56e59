import { exactNumber, numberText, type ExactNumber } from '#json';
import Big from 'big.js';

export function decimal(amount: ExactNumber): Big {
  return new Big(numberText(amount));
}

export function exactOf(amount: Big): ExactNumber {
  return exactNumber(amount.toFixed());
}
