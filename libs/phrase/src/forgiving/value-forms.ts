import { fold } from '../fold.js';
import { MAX_TOKEN_LENGTH } from '../token-length.js';
import { hasUnspacedScript, wordsOfFolded, type TokenizedValue } from '../tokenize.js';
import { countrylessRun, phonesOf } from './phones.js';
import { joinedWithoutZeros, spellingsOf, withoutLeadingZeros } from './spellings.js';

/** A longer value has no further forms. It is matched by its tokens and their pairs. */
const MAX_VALUE_LENGTH = 2000;
const MAX_RUN_TOKENS = 4;
/** Three or four words are joined only around short ones, as in `van der Berg`, which keeps the index small. */
const MAX_INNER_LENGTH = 3;
export const MAX_RUN_LENGTH = 40;

const PHONE = /(?<![\p{L}\p{N}])(?:\+[ (]*)?\d[\d ()./\p{Pd}]{4,}\d(?![\p{L}\p{N}])/gu;
/** A much faster test, which most values fail. */
const MAY_HAVE_PHONE = /\d(?:[^a-z\d]*\d){5}/;
const HAS_PUNCTUATION = /[^a-z0-9 ]/;

/** Another way to write `length` tokens of a value, from the one at `first`. */
export interface Form {
  text: string;
  first: number;
  length: number;
}

export interface ValueForms {
  /** These match as tokens do: whole, by their start, inside, and with errors. */
  spellings: Form[];
  /** These match only whole, or `anna` would find Ann Adams. Two adjacent tokens are such a run without being listed. */
  runs: Form[];
}

/** What an index holds for one value besides its tokens, so that equivalent spellings find it. */
export function formsOf(text: string, { tokens, joined }: TokenizedValue): ValueForms {
  const forms: ValueForms = { spellings: [], runs: [] };
  if (text.length > MAX_VALUE_LENGTH) return forms;
  const addSpelling = (form: string, first: number, length: number) => {
    const isNew = form !== joined && (length > 1 || form !== tokens[first]);
    if (isNew && form.length <= MAX_TOKEN_LENGTH) forms.spellings.push({ text: form, first, length });
  };

  const folded = fold(text);
  const compounds = compoundsIn(folded);
  if (joined !== undefined && tokens.length > 1) compounds.push({ first: 0, length: tokens.length });
  for (const words of spellingsOf(text, tokens)) {
    for (const [at, word] of words.entries()) addSpelling(withoutLeadingZeros(word), at, 1);
    for (const { first, length } of compounds) {
      const parts = words.slice(first, first + length);
      const compound = parts.join('');
      if (hasUnspacedScript(compound)) continue;
      for (const each of new Set([compound, withoutLeadingZeros(compound), joinedWithoutZeros(parts)]))
        addSpelling(each, first, length);
    }
    forms.runs.push(...runsOf(words, words === tokens ? 3 : 2).filter((run) => run.text !== joined));
  }

  for (const { 0: written, index } of MAY_HAVE_PHONE.test(folded) ? folded.matchAll(PHONE) : []) {
    const [first, length] = [wordsOfFolded(folded.slice(0, index)).length, wordsOfFolded(written).length];
    for (const phone of phonesOf(written)) {
      const { country, national } = phone;
      const words = country ? [country + national, `0${national}`] : [national];
      for (const word of new Set([written.replace(/\D/g, ''), ...words])) addSpelling(word, first, length);
      if (!country) forms.runs.push({ text: countrylessRun(phone), first, length });
    }
  }
  return forms;
}

/** The tokens that have only punctuation between them, as in `O'Brien`. */
function compoundsIn(folded: string): Omit<Form, 'text'>[] {
  const compounds: Omit<Form, 'text'>[] = [];
  if (!HAS_PUNCTUATION.test(folded)) return compounds;
  let first = 0;
  for (const chunk of folded.split(/\s+/)) {
    const { length } = wordsOfFolded(chunk);
    if (length > 1) compounds.push({ first, length });
    first += length;
  }
  return compounds;
}

function runsOf(words: readonly string[], minLength: number): Form[] {
  const runs: Form[] = [];
  for (let first = 0; first + minLength <= words.length; first++) {
    let text = words[first]!;
    for (let length = 2; length <= MAX_RUN_TOKENS && first + length <= words.length; length++) {
      const last = words[first + length - 1]!;
      text += last;
      if (text.length > MAX_RUN_LENGTH) break;
      if (length >= minLength && !hasUnspacedScript(text)) runs.push({ text, first, length });
      if (last.length > MAX_INNER_LENGTH) break;
    }
  }
  return runs;
}

/** Every pair of tokens that would join into the run. */
export function splitsOf(run: string): [string, string][] {
  const characters = [...run];
  return characters
    .slice(1)
    .map((_, at) => [characters.slice(0, at + 1).join(''), characters.slice(at + 1).join('')]);
}
