import type { SearchValue } from './phrase.js';

const MAX_REMEMBERED = 20_000;
const MAX_LENGTH = 200;

/** Does the work once for each distinct short value, since many nodes hold the same product names and cities. */
export function remembered<Result extends object>(work: (value: Omit<SearchValue, 'isOwn'>) => Result) {
  const byKind = { text: new Map<string, Result>(), keyword: new Map<string, Result>() };
  return (value: Omit<SearchValue, 'isOwn'>): Result => {
    if (value.text.length > MAX_LENGTH) return work(value);
    const known = byKind[value.kind];
    let result = known.get(value.text);
    if (!result) {
      if (known.size === MAX_REMEMBERED) known.clear();
      known.set(value.text, (result = work(value)));
    }
    return result;
  };
}
