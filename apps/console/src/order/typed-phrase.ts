const LETTER_OR_DIGIT = /[\p{L}\p{N}]/gu;
const ENDS_IN_WORD = /[\p{L}\p{N}\p{M}]$/u;
const HAS_OPERATOR = /[*"“”]|(^|\s)'/;

/** The server ignores a wildcard term with fewer letters and digits than this. */
const MIN_CHARACTERS = 3;

const takesWildcard = (word: string) =>
  !word.includes('*') && (word.match(LETTER_OR_DIGIT)?.length ?? 0) >= MIN_CHARACTERS;

const wordsOf = (text: string) => text.trim().split(/\s+/);

/** The word being typed is a prefix. A space after it makes it a whole word. */
export function phraseAsTyped(text: string): string {
  const isUnfinished = ENDS_IN_WORD.test(text) && takesWildcard(wordsOf(text).at(-1)!);
  return text.trim() + (isUnfinished ? '*' : '');
}

/** Turns each word into `*word*`. Undefined if the user has typed quotes or wildcards, or all words are short. */
export function widenedPhrase(text: string): string | undefined {
  const words = wordsOf(text);
  if (HAS_OPERATOR.test(text) || !words.some(takesWildcard)) return undefined;
  return words.map((word) => (takesWildcard(word) ? `*${word}*` : word)).join(' ');
}

export function isTooShort(text: string): boolean {
  return text.trim() !== '' && !HAS_OPERATOR.test(text) && !wordsOf(text).some(takesWildcard);
}
