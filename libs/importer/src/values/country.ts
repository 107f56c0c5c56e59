import type { Host } from '../host.js';
import { fullKey } from '../targets/header-keys.js';

/** Names that shops use and the standard lists lack. */
const OTHER_NAMES = {
  GB: ['England', 'Scotland', 'Wales', 'Northern Ireland', 'Great Britain', 'Großbritannien'],
  IE: ['Eire', 'Republic of Ireland'],
  NL: ['Holland'],
  KR: ['Korea, South', 'Korea'],
  ZA: ['RSA'],
  VN: ['Viet Nam'],
  MK: ['Macedonia'],
  SZ: ['Swaziland'],
  TL: ['East Timor'],
};

/** Null where languages disagree on a name. */
let codes: Map<string, string | null> | undefined;

const keyOf = (name: string) =>
  fullKey(
    name
      .replace(/^the /i, '')
      .replaceAll('&', 'and')
      .replace(/^st\.? /i, 'saint '),
  );

/** The ISO 3166 code of a country, from either of its codes or from its name in any of some 75 languages. */
export function countryCodeOf(text: string, countries: Host['countries']): string | undefined {
  codes ??= listCodes(countries());
  // WooCommerce writes "United States (US)".
  return codes.get(keyOf(text)) ?? codes.get(keyOf(text.replace(/\(.*\)$/, ''))) ?? undefined;
}

function listCodes(countries: ReturnType<Host['countries']>): Map<string, string | null> {
  const namesIn = (language: string) => Object.entries(countries.getNames(language, { select: 'all' }));
  const found = new Map<string, string | null>();
  for (const [code, names] of countries.getSupportedLanguages().flatMap(namesIn)) {
    for (const key of names.map(keyOf))
      found.set(key, found.has(key) && found.get(key) !== code ? null : code);
  }
  const inEnglish = new Intl.DisplayNames('en', { type: 'region' });
  const certain = Object.entries(countries.getAlpha2Codes()).map(([code, longCode]): [string, string[]] => [
    code,
    [code, longCode, inEnglish.of(code) ?? code],
  ]);
  for (const [code, names] of [...namesIn('en').reverse(), ...Object.entries(OTHER_NAMES), ...certain]) {
    for (const name of names) found.set(keyOf(name), code);
  }
  found.delete('');
  return found;
}
