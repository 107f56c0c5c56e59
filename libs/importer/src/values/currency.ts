const CODES = new Set(Intl.supportedValuesOf('currency'));

/** Signs shared by several currencies, such as $, map to undefined. */
const SIGNS: Record<string, string | undefined> = {
  '€': 'EUR',
  '£': 'GBP',
  '₹': 'INR',
  '₩': 'KRW',
  '₽': 'RUB',
  '₺': 'TRY',
  US$: 'USD',
  R$: 'BRL',
  C$: 'CAD',
  CA$: 'CAD',
  NZ$: 'NZD',
  HK$: 'HKD',
  S$: 'SGD',
  MX$: 'MXN',
  A$: 'AUD',
  AU$: 'AUD',
  ZŁ: 'PLN',
  KČ: 'CZK',
  EURO: 'EUR',
  $: undefined,
  '¥': undefined,
  KR: undefined,
  FR: undefined,
};

const LEADING_UNIT = /^([-+(\s]*)([\p{L}\p{Sc}]+)(?:(?<=\p{L})\.)?\s*(.*)$/u;
const TRAILING_UNIT = /^(.*?)\s*([\p{L}\p{Sc}]+)\.?([-)\s]*)$/u;

/** The code that a code or a sign stands for. */
export function currencyOf(text: string): string | undefined {
  const name = text.trim().toUpperCase();
  return CODES.has(name) ? name : SIGNS[name];
}

/** Takes a currency off either end of an amount. Any other word stays, and spoils the number. */
export function splitCurrency(amount: string): { rest: string; currency?: string } {
  // eBay writes `AU $12.00`.
  const text = amount.replace(/(?<=\p{L}) \$/u, '$');
  const [, before = '', unit = '', after = ''] = LEADING_UNIT.exec(text) ?? TRAILING_UNIT.exec(text) ?? [];
  const currency = currencyOf(unit);
  if (currency === undefined && !Object.hasOwn(SIGNS, unit.toUpperCase())) return { rest: text };
  return { rest: (before + after).trim(), currency };
}

/** The currency in a header such as `Price (EUR)`. */
export const currencyInHeader = (header: string) => currencyOf(/[([]([^)\]]+)[)\]]$/.exec(header)?.[1] ?? '');

export const FALLBACK_CURRENCY = 'USD';
