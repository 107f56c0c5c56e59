import { ApiError } from '#contracts';
import type { Limits } from '#settings';
import { fold } from '../fold.js';
import { patternOf, readTerm } from '../parse-phrase.js';
import type { ForgivingPhrase, Phrase, Term } from '../phrase.js';
import { termsWithinLimits, type WrittenTerm } from '../split-terms.js';
import { bounded, MAX_TOKEN_LENGTH } from '../token-length.js';
import { hasUnspacedScript, wildcardWordsOf, wordsOf } from '../tokenize.js';
import { isLabel } from './number-labels.js';
import { countrylessRun, phonesOf } from './phones.js';
import { LEVEL, MAX_FORGIVING_TERMS, maxRankOf, PENALTY } from './ranks.js';
import { distinct, mergeReadings, type Ways } from './readings.js';
import { joinedWithoutZeros, spellingsOf } from './spellings.js';
import { errorsAllowedIn } from './typos.js';
import { MAX_RUN_LENGTH } from './value-forms.js';

const MAX_JOINED_TERMS = 4;
/** A term such as `*e*` fits most of an index, and an engine reads all of that. */
const MAX_SHORT_AFTER_WILDCARD = 2;
const NUMERIC = /^[\d\p{P}+]+$/u;
/** Three digits or a number sign, so that `Chanel No 5` keeps its `No`. */
const LABELLED_NUMBER = /\d{3}|#\S*\d/;

interface TypedTerm {
  text: string;
  /** The tokens in each spelling. None for a term with quotes or wildcards, which has no other spelling. */
  spellings: (readonly string[])[];
  /** It may be the start of a longer word. */
  isUnfinished: boolean;
  ways: Ways[];
}

/** Reads text as a person typed or pasted it. The result is the loosest step, which `atLevel` narrows. */
export function parseForgiving(text: string, limits: Limits): Phrase<ForgivingPhrase> {
  const written = termsWithinLimits(text, limits);
  if (written.length === 0) return { kind: 'blank' };
  const terms = typedTermsOf(written, !/\s$/.test(text));
  if (terms.length === 0) return { kind: 'nothing' };
  if (terms.length > MAX_FORGIVING_TERMS) {
    const limit = MAX_FORGIVING_TERMS;
    throw new ApiError('LIMIT_EXCEEDED', `A forgiving phrase has a limit of ${limit} terms`, { limit });
  }
  if (written.filter(isShortAfterWildcard).length > MAX_SHORT_AFTER_WILDCARD) {
    const limit = MAX_SHORT_AFTER_WILDCARD;
    const message = `A forgiving phrase has a limit of ${limit} terms with only one or two characters after a wildcard`;
    throw new ApiError('LIMIT_EXCEEDED', message, { limit });
  }
  addJoinedTerms(terms);
  addNumbers(terms);
  addLabels(terms);
  const read = terms.map(({ ways, spellings }) => ({
    readings: mergeReadings(ways),
    mistypable: spellings.map((tokens) => tokens.join('')).filter((word) => errorsAllowedIn(word) > 0),
  }));
  // A repeated term finds nothing new, and would make an engine do its work again.
  return { kind: 'forgiving', terms: distinct(read), maxRank: maxRankOf(LEVEL.loosest) };
}

function isShortAfterWildcard(written: WrittenTerm): boolean {
  if (written.isQuoted || readTerm(written).term.length > 0) return false;
  return sequenceOf(written).some((pattern) => pattern.slice(1).some((piece) => piece !== ''));
}

function typedTermsOf(written: WrittenTerm[], endsOpen: boolean): TypedTerm[] {
  let punctuation = '';
  return written.flatMap((each, at): TypedTerm[] => {
    const sequence = each.isQuoted || each.text.includes('*') ? sequenceOf(each) : undefined;
    // The numero sign would fold into the letters "no".
    const text = punctuation + each.text.replaceAll('№', '#');
    const tokens = wordsOf(text);
    // A lone + or # belongs to the number after it.
    punctuation = tokens.length === 0 ? text : '';
    if (sequence?.length === 0 || tokens.length === 0) return [];
    if (sequence)
      return [{ text, spellings: [], isUnfinished: false, ways: [whole({ sequences: [sequence] })] }];
    const [spellings, isUnfinished] = [spellingsOf(text, tokens), endsOpen && at === written.length - 1];
    return [
      { text, spellings, isUnfinished, ways: spellings.flatMap((words) => waysOf(words, isUnfinished)) },
    ];
  });
}

/** As in the default mode, except that a term such as `li*` is not dropped for being short. */
function sequenceOf(written: WrittenTerm): Term {
  const { term } = readTerm(written);
  if (term.length > 0 || written.isQuoted) return term;
  const words = wildcardWordsOf(written.text.split(/\*+/));
  return words.filter((word) => /[^*]/.test(word)).map(patternOf);
}

const whole = (ways: Omit<Ways, 'penalty'>): Ways => ({ penalty: PENALTY.whole, ...ways });
const startOf = (word: string): Ways => ({ penalty: PENALTY.prefix, patterns: [[word, '']] });
/** A single letter is inside nearly every text, so it counts only as an initial. */
const inside = (word: string): Ways => ({
  penalty: PENALTY.inside,
  patterns: [[...word].length > 1 ? ['', word, ''] : [word, '']],
});
const runsOf = (word: string) => (word.length <= MAX_RUN_LENGTH && !hasUnspacedScript(word) ? [word] : []);

function waysOf(tokens: readonly string[], isUnfinished: boolean): Ways[] {
  const word = tokens.join('');
  const sequence = tokens.map(patternOf);
  const ways = [whole({ words: [bounded(word), bounded(joinedWithoutZeros(tokens))], runs: runsOf(word) })];
  if (tokens.length > 1) ways.push(whole({ sequences: [sequence] }));
  if (word.length > MAX_TOKEN_LENGTH || hasUnspacedScript(tokens.at(-1)!)) return ways;
  ways.push(inside(word));
  if (isUnfinished) ways.push(startOf(word));
  // Elasticsearch matches a wildcard exactly in at most two tokens. A longer term is a prefix once it is joined.
  if (isUnfinished && tokens.length === 2)
    ways.push({ penalty: PENALTY.prefix, sequences: [[sequence[0]!, [tokens[1]!, '']]] });
  return ways;
}

/** A match of several terms joined is a match of each. Only the last one pays for being a prefix. */
function addToSpan(span: TypedTerm[], ways: Ways[]): void {
  for (const term of span) term.ways.push(...(term.isUnfinished ? ways : ways.map(freeIfPrefix)));
}

const freeIfPrefix = (ways: Ways) =>
  ways.penalty === PENALTY.prefix ? { ...ways, penalty: PENALTY.whole } : ways;

/** Lets `LE5 2EL` find LE52EL. */
function addJoinedTerms(terms: TypedTerm[]): void {
  for (const first of terms.keys()) {
    for (let length = 2; length <= MAX_JOINED_TERMS && first + length <= terms.length; length++) {
      const span = terms.slice(first, first + length);
      if (span.some(({ spellings }) => spellings.length === 0)) break;
      for (const word of new Set(
        [0, -1].map((at) => span.flatMap((term) => term.spellings.at(at)).join('')),
      )) {
        if (word.length > MAX_TOKEN_LENGTH) continue;
        const asWhole = whole({ words: [word], runs: length === 2 ? runsOf(word) : [] });
        addToSpan(span, span.at(-1)!.isUnfinished ? [asWhole, startOf(word)] : [asWhole]);
      }
    }
  }
}

/** Reads adjacent groups of digits as one number, which may be a phone number. */
function addNumbers(terms: TypedTerm[]): void {
  const spans: TypedTerm[][] = [[]];
  for (const term of terms) {
    if (term.spellings.length > 0 && NUMERIC.test(fold(term.text))) spans.at(-1)!.push(term);
    else spans.push([]);
  }
  for (const span of spans.filter(({ length }) => length > 0)) {
    const text = span.map((term) => fold(term.text)).join(' ');
    const { isUnfinished } = span.at(-1)!;
    const ways = waysOf([text.replace(/\D/g, '')], isUnfinished);
    for (const phone of phonesOf(text)) {
      const { country, national } = phone;
      const word = (country ?? '0') + national;
      ways.push(whole({ words: [word], runs: country ? [countrylessRun(phone)] : [] }));
      if (isUnfinished) ways.push(startOf(word));
    }
    addToSpan(span, ways);
  }
}

/** A label such as `Order` counts as found wherever the number after it is. */
function addLabels(terms: TypedTerm[]): void {
  let number: TypedTerm | undefined;
  for (const term of terms.toReversed()) {
    const [tokens = []] = term.spellings;
    if (number && isLabel(tokens)) {
      term.ways.push(...number.ways.map(freeIfPrefix));
      continue;
    }
    number = tokens.length > 0 && LABELLED_NUMBER.test(fold(term.text)) ? term : undefined;
    if (number && isLabel(tokens.slice(0, -1)))
      term.ways.push(...waysOf(tokens.slice(-1), term.isUnfinished));
  }
}
