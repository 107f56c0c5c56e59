import { fold, isAscii } from '../fold.js';
import { wordsOfFolded } from '../tokenize.js';

/** The last two are apostrophes that Unicode counts as letters. */
const WRITTEN_OUT: Record<string, string> = {
  ä: 'ae',
  ö: 'oe',
  ü: 'ue',
  å: 'aa',
  ø: 'oe',
  '\u02bb': '',
  '\u02bc': '',
};
const HAS_OTHER_SPELLING = new RegExp(`[${Object.keys(WRITTEN_OUT).join('')}]`, 'gi');

/** The text's tokens, and if it has a letter such as ü, the same tokens with that letter written out. */
export function spellingsOf(text: string, tokens: readonly string[]): (readonly string[])[] {
  if (isAscii(text)) return [tokens];
  const composed = text.normalize('NFC');
  const writtenOut = composed.replace(HAS_OTHER_SPELLING, (letter) => WRITTEN_OUT[letter.toLowerCase()]!);
  if (writtenOut === composed) return [tokens];
  const others = wordsOfFolded(fold(writtenOut));
  return others.length === tokens.length ? [tokens, others] : [tokens];
}

/** Leaves alone a word that is not all digits. */
export const withoutLeadingZeros = (word: string) =>
  word.startsWith('0') ? word.replace(/^0+(?=\d+$)/, '') : word;

/** The tokens joined, without the zeros that pad a number at the start or after letters, as in `SO-000482`. */
export function joinedWithoutZeros(tokens: readonly string[]): string {
  return tokens.reduce(
    (joined, token) => joined + (/\d$/.test(joined) ? token : withoutLeadingZeros(token)),
    '',
  );
}
