import { isExactNumber, numberText, type ExactNumber } from '#json';
import { z } from 'zod';
import { ADDRESS_KEYS } from './address-keys.js';

/** Numbers and keys are indexed, and an index entry has a bounded size. */
export const MAX_KEY_LENGTH = 255;
const MAX_AMOUNT_DIGITS = 64;

export const keyTextSchema = z
  .string()
  .min(1, 'Expected at least one character')
  .max(MAX_KEY_LENGTH, `Expected at most ${MAX_KEY_LENGTH} characters`);

export const currencyCodeSchema = z
  .string()
  .regex(/^[A-Za-z]{3}$/, 'Expected a three-letter currency code')
  .toUpperCase();

function isOfBoundedSize(value: ExactNumber): boolean {
  const text = numberText(value);
  const exponent = /e(.*)/i.exec(text)?.[1] ?? 0;
  return text.length + Math.abs(Number(exponent)) <= MAX_AMOUNT_DIGITS;
}

export const amountSchema = z
  .custom<ExactNumber>((value) => isExactNumber(value) && isOfBoundedSize(value), {
    error: ({ input }) =>
      isExactNumber(input) ? `Expected at most ${MAX_AMOUNT_DIGITS} digits` : 'Expected a number',
  })
  .meta({ type: 'number' });

export const nonNegativeAmountSchema = amountSchema
  .refine((value) => Number(numberText(value)) >= 0, 'Expected zero or more')
  .meta({ type: 'number', minimum: 0 });

const part = z.string().nullish();

/** A key that is left out keeps its value, and `null` removes it. */
export const addressChangeSchema = z.strictObject(
  Object.fromEntries(ADDRESS_KEYS.map((key) => [key, part])) as Record<
    (typeof ADDRESS_KEYS)[number],
    typeof part
  >,
);

export type AddressChange = z.output<typeof addressChangeSchema>;
