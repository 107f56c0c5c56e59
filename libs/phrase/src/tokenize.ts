import { fold, isAscii, type Origins } from './fold.js';
import { searchedPartOf } from './searched-part.js';
import { bounded } from './token-length.js';

export { MAX_SEARCHED_LENGTH } from './searched-part.js';
export { MAX_TOKEN_LENGTH } from './token-length.js';

const WORD = String.raw`[\p{L}\p{N}\p{M}]`;
// These scripts put no spaces between words. U+30FC is the long-vowel sign that both kana share.
const UNSPACED = String.raw`[${WORD}&&[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}\u30fc]]`;
const SPACED = `[${WORD}--${UNSPACED}]`;
const SPACED_START = String.raw`[${SPACED}--\p{M}]`;

const TOKEN = new RegExp(`${UNSPACED}|${SPACED_START}${SPACED}*`, 'gv');
const ASCII_TOKEN = /[a-z0-9]+/g;
const TOKEN_WITH_WILDCARDS = new RegExp(`${UNSPACED}|[${SPACED_START}*][${SPACED}*]*`, 'gv');
const HAS_UNSPACED = new RegExp(UNSPACED, 'v');

export interface TokenizedValue {
  tokens: string[];
  /** Set for a keyword that has tokens: all of them concatenated. */
  joined?: string;
}

export interface LocatedToken {
  token: string;
  /** In UTF-16 units of the original text. */
  start: number;
  end: number;
}

/** What an index holds for one value. */
export function tokenizeValue(text: string, kind: 'text' | 'keyword'): TokenizedValue {
  const words = wordsOf(text);
  const tokens = words.map(bounded);
  return kind === 'keyword' && words.length > 0 ? { tokens, joined: bounded(words.join('')) } : { tokens };
}

export function locateTokens(text: string): LocatedToken[] {
  const origins: Origins = { starts: [], ends: [] };
  const { folded, isCut } = searchedPartOf(text, origins);
  const located: LocatedToken[] = [];
  for (const { 0: word, index } of folded.matchAll(TOKEN)) {
    const end = index + word.length;
    if (isCut && end === folded.length) break;
    located.push({ token: bounded(word), start: origins.starts[index]!, end: origins.ends[end - 1]! });
  }
  return located;
}

/** The tokens of a text's searched part, before their length is bounded. */
export function wordsOf(text: string): string[] {
  const { folded, isCut } = searchedPartOf(text);
  const words = wordsOfFolded(folded);
  if (isCut && folded.endsWith(words.at(-1) ?? '')) words.pop();
  return words;
}

export function wordsOfFolded(folded: string): string[] {
  // Most text is ASCII, where the plain expression is several times faster.
  return folded.match(isAscii(folded) ? ASCII_TOKEN : TOKEN) ?? [];
}

/** Like `wordsOf`, for a term that was split at its wildcards. Each wildcard comes back as `*` in its word. */
export function wildcardWordsOf(pieces: readonly string[]): string[] {
  // Folding can make an asterisk out of another character, which is no wildcard.
  const folded = pieces.map((piece) => fold(piece).replaceAll('*', ' '));
  return folded.join('*').match(TOKEN_WITH_WILDCARDS) ?? [];
}

export function hasUnspacedScript(word: string): boolean {
  return !isAscii(word) && HAS_UNSPACED.test(word);
}
