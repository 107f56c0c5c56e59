import { ADDRESS_KEYS, type AddressChange } from '#contracts';
import { counted, quote } from '#wording';
import type { ADDRESSES } from '../targets/targets.js';
import { countryCodeOf } from '../values/country.js';
import { asText, joined, type OrderCells, type Parse } from './order-cells.js';
import type { SortedRow } from './order-sorter.js';

export function readAddress(
  cells: OrderCells,
  name: (typeof ADDRESSES)[number],
  rows: SortedRow[] = cells.rows,
): AddressChange | undefined {
  const { mapping, findings, countries } = cells.context;
  const asCountry: Parse<string> = (text, _at, { line }) => {
    const code = countryCodeOf(text, countries);
    if (code !== undefined) return code;
    findings.warn(
      'COUNTRY_UNKNOWN',
      (count) =>
        `The country of ${counted(count, 'order')} is not known, and is kept as written, such as ${quote(text)} on line ${line}.`,
    );
    return text;
  };
  const withoutGuard: Parse<string> = (text) => text.replace(/^'/, '') || undefined;
  const isVerbatim = mapping.layout?.verbatim;
  const parsers: Record<string, Parse<string>> = isVerbatim
    ? {}
    : { countryCode: asCountry, postalCode: withoutGuard, phone: withoutGuard };
  const partOf = (key: string) => joined(cells.ofOrder(`${name}.${key}`, parsers[key] ?? asText, rows));

  const address: AddressChange = {};
  for (const key of ADDRESS_KEYS) {
    const value = partOf(key);
    if (value !== undefined) address[key] = value;
  }
  const personal = joined(
    [partOf('firstName'), partOf('lastName')].filter((part) => part !== undefined),
    ' ',
  );
  // A company with no person's name beside it is the addressee.
  const addressee = address.name ?? personal ?? (isVerbatim ? undefined : address.careOf);
  if (addressee !== undefined) address.name = addressee;
  return Object.keys(address).length > 0 ? address : undefined;
}
