import type { OrderFields } from '#client';
import { fullKey } from '../targets/header-keys.js';

export type OrderState = OrderFields['orderState'];

export const isNullWord = (text: string) => text === 'NULL' || text === '\\N';

/** What people and databases write where an amount or a date does not apply. */
export const isNoValue = (text: string) =>
  isNullWord(text) || /^(-+|–|—|n\/a|none|0000-00-00.*)$/i.test(text);

export function booleanOf(text: string): boolean | undefined {
  if (/^(true|yes|y|1|wahr|ja|sant|vrai|oui)$/i.test(text)) return true;
  return /^(false|no|n|0|falsch|nein|nej|falskt|faux|non)$/i.test(text) ? false : undefined;
}

/** Prefixes of state words, in `fullKey` form. A refunded order counts as confirmed, since it was paid. */
const STATE_WORDS: [OrderState, RegExp][] = [
  [
    'cancelled',
    /^(order)?(cancel(?!l?ationreq|req)|void|trash|fraud|rejected|storniert|abgebrochen|annul|geannuleerd|makulerad|avbruten|anulad)/,
  ],
  [
    'pending',
    /^(order)?(pending|unpaid|notpaid|awaitingpayment|payment(pending|review|failed|due)|onhold|holded|(checkout|auto)?draft|failed|declined|expired|incomplete|partiallypaid|zahlungausstehend|unbezahlt|inwartestellung|fehlgeschlagen|obetald|enattente|pendiente)/,
  ],
  [
    'confirmed',
    /^(order)?(confirm|paid|complete|processing|processed|inprocess|inprogress|authori[sz]ed|captured|invoiced|(un|partially)?(ship|fulfil)|(partially)?refund|deliver|dispatch|sent|received|closed|open|new|resolved|disputed|return|exchange|cod$|abgeschlossen|inbearbeitung|bezahlt|versendet|ruckerstattet|slutford|behandlas|betald|levererad|termine|encours|paye|livre|completad|procesando)/,
  ],
];

export function stateOf(
  text: string,
  ownWords: Partial<Record<OrderState, string[]>> = {},
): OrderState | undefined {
  // WooCommerce stores its states as `wc-pending`.
  const key = fullKey(text.replace(/^wc-/, ''));
  const own = STATE_WORDS.find(([state]) => ownWords[state]?.some((word) => fullKey(word) === key));
  return (own ?? STATE_WORDS.find(([, words]) => words.test(key)))?.[0];
}
