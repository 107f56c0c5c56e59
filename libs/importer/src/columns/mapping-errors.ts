import { didYouMean } from '#contracts';
import { quote } from '#wording';
import type { Mapping } from './mapping.js';

/** Carries what was recognised, so that a form can offer to correct it. */
export class MappingError extends Error {
  constructor(
    message: string,
    readonly mapping: Mapping,
  ) {
    super(message);
  }
}

const listed = (headers: string[]) => `The headers found are: ${headers.slice(0, 40).map(quote).join(', ')}.`;

export function missingColumnsError(headers: string[], missing: string[]): Error {
  const flags = missing.map((target) => `--column ${target}=HEADER`).join(' ');
  const priceHint = missing.includes('unitPrice')
    ? ' For the amount of a whole line, use lineTotal in place of unitPrice.'
    : '';
  const delimiterHint =
    headers.length === 1 ? ' If that is several, name the separator with --delimiter.' : '';
  return new Error(
    `No column was recognised as ${missing.join(', ')}. Add ${flags}.${priceHint} ${listed(headers)}${delimiterHint}`,
  );
}

export function emptyColumnError(target: string, header: string, headers: string[]): Error {
  return new Error(
    `The column ${quote(header)} would be ${target}, but it is empty throughout. ` +
      `Name another with --column ${target}=HEADER. ${listed(headers)}`,
  );
}

export function unknownHeaderError(header: string, headers: string[]): Error {
  return new Error(
    `--column: there is no header ${quote(header)}.${didYouMean(header, headers)} ${listed(headers)}`,
  );
}

export function twoColumnsError(target: string, headers: string[], ...places: [number, number]): Error {
  const [first, second] = places.map((at) => `--column '${target}=#${at + 1}' for ${quote(headers[at]!)}`);
  return new Error(`Two columns could be ${target}. Choose with ${first} or ${second}.`);
}
