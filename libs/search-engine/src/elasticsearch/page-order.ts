import type { estypes } from '@elastic/elasticsearch';
import type { EnginePage } from '../engine.js';
import type { Hit } from '../search-request.js';
import { AGE_KEYS, ageKeysOf, idInAgeKeys } from './age-keys.js';

/** A page's order in Elasticsearch's terms, and the way back from a hit's sort values. */
export function pageOrderOf({ sort, nullsFirst, after }: EnginePage, topScore: number, hasAgeKeys: boolean) {
  const missing = nullsFirst ? '_first' : '_last';
  const keys = sort.map(({ column, descending }): estypes.SortOptions => {
    if (column === undefined) return { _score: { order: descending ? 'asc' : 'desc' } };
    return { [column]: { order: descending ? 'desc' : 'asc', missing } };
  });
  const position = after?.map((value, key) => (sort[key]?.column ? value : topScore - Number(value)));

  const [age, id] = sort.slice(-2);
  const isByAge =
    hasAgeKeys &&
    age?.column === 'created_at' &&
    age.descending === id?.descending &&
    !after?.slice(-2).includes(null);
  if (isByAge) {
    keys.splice(-2, 2, ...AGE_KEYS.map((name) => ({ [name]: age.descending ? 'desc' : 'asc' }) as const));
    position?.splice(-2, 2, ...ageKeysOf(after!.at(-2)!, after!.at(-1)!));
  }
  const hitOf = (values: unknown[]): Hit => ({
    id: isByAge ? idInAgeKeys(values.slice(-1 - AGE_KEYS.length) as number[]) : (values.at(-2) as string),
    rank: topScore - (values.at(-1) as number),
  });
  // A closing score key brings each hit's rank along without changing the order.
  return { sort: [...keys, '_score'], search_after: position && [...position, 0], hitOf };
}
