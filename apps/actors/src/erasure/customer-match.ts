import type { Customer } from '#contracts';
import type { DomainEvent } from '#event-store';
import { isJsonObject, type JsonValue } from '#json';
import { emailSpellings } from '#service';
import type { ActorKind } from '../actor/actor-kind.js';
import { personalValuesOf } from '../actor/erased-values.js';

/** `named` means that a field for the purpose holds the value, and `mentioned` that other text does. */
export type Match = 'named' | 'mentioned';

const ADDRESS_CHARACTER = String.raw`[\p{L}\p{N}_%+-]`;

/** Recognises a customer in what an erasure would remove. */
export class CustomerMatch {
  /** The JSON of a matching event holds one of these, ignoring case. */
  readonly needles: string[];
  private readonly key: RegExp;
  private readonly whole: RegExp;
  private readonly inText: RegExp;

  constructor(customer: Customer) {
    const isEmail = 'email' in customer;
    const values = isEmail ? emailSpellings(customer.email) : [customer.customerNumber];
    const escaped = `(?:${values.map((value) => value.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&')).join('|')})`;
    this.needles = isEmail ? values : values.map((value) => JSON.stringify(value));
    this.key = isEmail ? /mail/i : /customer/i;
    this.whole = isEmail ? new RegExp(String.raw`^\s*${escaped}\s*$`, 'iu') : new RegExp(`^${escaped}$`, 'u');
    // A short number turns up in any text by chance, so only an address counts there.
    this.inText = isEmail
      ? new RegExp(String.raw`(?<!${ADDRESS_CHARACTER}\.?)${escaped}(?!\.?${ADDRESS_CHARACTER})`, 'iu')
      : /(?!)/;
  }

  ofEvents(kind: ActorKind, events: readonly DomainEvent[]): Match | undefined {
    const values = events.flatMap((event) => personalValuesOf(kind, event).values);
    return this.best(values.map(({ field, value }) => this.ofValue(field, value)));
  }

  /** `key` is the name that the value stands under. */
  ofValue(key: string, value: JsonValue | undefined): Match | undefined {
    if (Array.isArray(value)) return this.best(value.map((each) => this.ofValue(key, each)));
    if (isJsonObject(value)) return this.best(Object.entries(value).map((entry) => this.ofValue(...entry)));
    if (typeof value !== 'string') return undefined;
    if (this.key.test(key) && this.whole.test(value)) return 'named';
    return this.inText.test(value) ? 'mentioned' : undefined;
  }

  best(matches: (Match | undefined)[]): Match | undefined {
    return matches.includes('named') ? 'named' : matches.find(Boolean);
  }
}
