import { withoutLeadingZeros } from './spellings.js';

/** No country code is the start of another. These are the codes of one and two digits; all others have three. */
const COUNTRY_CODE = /^(?:[17]|2[07]|3[0-469]|4[013-9]|5[1-8]|6[0-6]|8[1246]|9[0-58]|\d{3})/;
/** What North America and Russia dial before a national number of ten digits, and their country codes. */
const TRUNK_CODES: Record<string, string> = { 1: '1', 8: '7' };
const MIN_DIGITS = 6;
const MAX_DIGITS = 18;

export interface Phone {
  /** Absent in a national number. */
  country?: string;
  /** Without the zero that is dialled before it at home. */
  national: string;
}

/** The phone numbers that folded text of digits and punctuation could be. */
export function phonesOf(text: string): Phone[] {
  const digits = text.replace(/\D/g, '');
  if (digits.length < MIN_DIGITS || digits.length > MAX_DIGITS) return [];
  if (/^\D*\+/.test(text) || /^00[1-9]\d{7}/.test(digits)) {
    const international = withoutLeadingZeros(digits);
    const country = COUNTRY_CODE.exec(international)?.[0];
    return country ? [{ country, national: withoutLeadingZeros(international.slice(country.length)) }] : [];
  }
  const country = digits.length === 11 ? TRUNK_CODES[digits[0]!] : undefined;
  return [
    { national: withoutLeadingZeros(digits) },
    ...(country ? [{ country, national: digits.slice(1) }] : []),
  ];
}

/**
 * The run that stands for a stored number without a country code. A typed number with one looks for this, and not for
 * the bare digits, which would also find the same number in another country.
 */
export const countrylessRun = ({ national }: Phone) => `#${national}`;
