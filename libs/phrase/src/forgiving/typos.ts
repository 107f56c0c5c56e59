import { hasUnspacedScript } from '../tokenize.js';
import { PENALTY } from './ranks.js';

const LETTERS_FOR_ONE_ERROR = 3;
const LETTERS_FOR_TWO_ERRORS = 5;
const MAX_WORD_LENGTH = 64;

/**
 * Among words with as many errors, the likelier slip ranks first. Leaving out or swapping letters can go only a few
 * ways, so it explains a word better than a stray letter, which could be any of the alphabet. The unit is more than
 * the cost of a place.
 */
const SLIP = { doubling: 0, swapped: 0, missing: 4, vowel: 8, stray: 12, firstLetter: 12 };
const VOWELS = new Set('aeiouyαεηιουωаеиоуыэюяі');

const isDigit = (character: string) => character >= '0' && character <= '9';

/** None for a short word, a number or code, or a script without spaces, where one character is a word. */
export function errorsAllowedIn(word: string): number {
  if (word.length < LETTERS_FOR_ONE_ERROR || word.length > MAX_WORD_LENGTH) return 0;
  let [letters, digits] = [0, 0];
  for (const character of word) {
    if (isDigit(character)) digits++;
    else letters++;
  }
  if (letters < LETTERS_FOR_ONE_ERROR || letters <= digits || hasUnspacedScript(word)) return 0;
  return letters < LETTERS_FOR_TWO_ERRORS ? 1 : 2;
}

/** Those of the words, which are separated by spaces, that a mistyped term can find. */
export function dictionaryWordsIn(words: string): string[] {
  return [...new Set(words.split(' '))].filter((word) => errorsAllowedIn(word) > 0);
}

/** The penalty for having typed one word for another. Undefined if they are too far apart. */
export function typoPenalty(typedWord: string, meantWord: string): number | undefined {
  const allowed = errorsAllowedIn(typedWord);
  const [typed, meant] = [[...typedWord], [...meantWord]];
  if (Math.abs(typed.length - meant.length) > allowed || errorsAllowedIn(meantWord) === 0) return undefined;
  const penalty = cheapestEdits(typed, meant);
  if (penalty === 0 || penalty >= (allowed + 1) * PENALTY.error) return undefined;
  return penalty + (typed[0] === meant[0] ? 0 : SLIP.firstLetter);
}

/** The optimal string alignment distance, in which no edit may touch a digit. */
function cheapestEdits(typed: string[], meant: string[]): number {
  const edit = (slip: number, ...characters: string[]) =>
    characters.some(isDigit) ? Infinity : PENALTY.error + slip;
  const extra = (word: string[], at: number, slip: number) =>
    edit(word[at] === word[at - 1] ? SLIP.doubling : slip, word[at]!);
  const added = typed.map((_, at) => extra(typed, at, SLIP.stray));
  const missing = meant.map((_, at) => extra(meant, at, SLIP.missing));

  let [twoBack, above]: [number[], number[]] = [[], [0]];
  for (const [at, cost] of missing.entries()) above.push(above[at]! + cost);
  for (const [row, got] of typed.entries()) {
    const costs = [above[0]! + added[row]!];
    for (const [column, wanted] of meant.entries()) {
      const slip = VOWELS.has(got) && VOWELS.has(wanted) ? SLIP.vowel : SLIP.stray;
      const isSwapped = got === meant[column - 1] && wanted === typed[row - 1];
      costs.push(
        Math.min(
          above[column]! + (got === wanted ? 0 : edit(slip, got, wanted)),
          above[column + 1]! + added[row]!,
          costs[column]! + missing[column]!,
          isSwapped ? twoBack[column - 1]! + edit(SLIP.swapped, got, wanted) : Infinity,
        ),
      );
    }
    [twoBack, above] = [above, costs];
  }
  return above.at(-1)!;
}
