import type { Address, JsonObject, JsonValue } from '#client';
import type { Fact } from '../ui/values.js';
import { Marked } from './marked.js';

export const ADDRESS_LINES: (keyof Address)[][] = [
  ['name'],
  ['careOf'],
  ['attention'],
  ['addressLine1'],
  ['addressLine2'],
  ['postalCode', 'city', 'state', 'countryCode'],
  ['email'],
  ['phone'],
];

/** Gives nothing for an address of which no part is set or readable. */
export function addressBlock(address: Address | null | undefined) {
  const lines = ADDRESS_LINES.map((keys) => keys.filter((key) => address?.[key])).filter(
    (keys) => keys.length > 0,
  );
  if (!address || lines.length === 0) return null;
  return lines.map((keys) => (
    <div key={keys[0]}>
      {keys.map((key) => (
        <span key={key}>
          <Marked text={address[key]} />{' '}
        </span>
      ))}
    </div>
  ));
}

export const valueText = (value: JsonValue) => (typeof value === 'string' ? value : JSON.stringify(value));

export function dynamicFacts(dynamic: JsonObject | null | undefined): Fact[] {
  return Object.entries(dynamic ?? {}).flatMap(([key, value]): Fact[] =>
    value === null ? [] : [[key, <Marked text={valueText(value)} />]],
  );
}
