import { UUID_PATTERN } from '#contracts';
import { isExactNumber, numberText } from '#json';
import Big from 'big.js';
import { parseInstant } from './instant.js';
import type { ValueType } from './model.js';

const DECIMAL = /^[-+]?(\d{1,200}(\.\d{0,200})?|\.\d{1,200})$/;

/**
 * Converts a value to the type's canonical text, or a list of texts for an array type. Undefined if it does not fit.
 * It must agree with the SQL conversion functions, such as `ordna_text`.
 */
export function convertValue(type: ValueType, value: unknown): string | string[] | undefined {
  const text = typeof value === 'string' ? value : undefined;
  switch (type) {
    case 'text':
    case 'enum':
      return text;
    case 'number':
      if (isExactNumber(value)) return new Big(numberText(value)).toFixed();
      return text !== undefined && DECIMAL.test(text) ? new Big(text.replace('+', '')).toFixed() : undefined;
    case 'boolean':
      return value === true || text === 'true'
        ? 'true'
        : value === false || text === 'false'
          ? 'false'
          : undefined;
    case 'instant':
      return text === undefined ? undefined : parseInstant(text);
    case 'uuid':
      return text !== undefined && UUID_PATTERN.test(text) ? text.toLowerCase() : undefined;
    case '[text]':
    case '[enum]':
      return Array.isArray(value) ? value.filter((member) => typeof member === 'string') : undefined;
  }
}

/** An identity's attribute values as a field of this type would hold them; those that cannot fit are left out. */
export function attributeValuesAs(type: ValueType, values: readonly string[]): string[] {
  const memberType = type === '[text]' || type === '[enum]' ? 'text' : type;
  return values.flatMap((value) => convertValue(memberType, value) ?? []);
}
