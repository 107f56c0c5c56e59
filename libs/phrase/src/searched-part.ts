import { foldUpTo, type Origins } from './fold.js';

/** How much of one value is searched, in UTF-16 units. The rest has no effect on hits or ranges. */
export const MAX_SEARCHED_LENGTH = 500_000;
const MAX_FOLDED_LENGTH = 3 * MAX_SEARCHED_LENGTH;

export interface SearchedPart {
  folded: string;
  /** If set, a token that reaches the end of `folded` may be half a word, and does not count. */
  isCut: boolean;
}

export function searchedPartOf(text: string, origins?: Origins): SearchedPart {
  // One extra character shows whether the last word ends at the limit. It must not be half a surrogate pair.
  const splitsCharacter = (text.codePointAt(MAX_SEARCHED_LENGTH) ?? 0) > 0xffff;
  const start = text.slice(0, MAX_SEARCHED_LENGTH + (splitsCharacter ? 2 : 1));
  const folded = foldUpTo(start, MAX_FOLDED_LENGTH, origins);
  return { folded, isCut: text.length > MAX_SEARCHED_LENGTH || folded.length >= MAX_FOLDED_LENGTH };
}
