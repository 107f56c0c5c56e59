import type { PhraseMatch } from '#contracts';
import { asMatchedBy, hitRanges, LEVEL, levelOf, type HitRange, type SearchedPhrase } from '#phrase';
import type { SearchPlan } from '../plan/plan.js';
import type { PhraseMatchesMember } from '../request/requested.js';
import type { Filler } from './markers.js';
import { searchValuesReader, type SearchValue } from './search-values-sql.js';

const REMEMBERED_VALUES = 10_000;
const REMEMBERED_LENGTH = 200;

/** Turns the searched values of one node into its `phraseMatches`. */
export function phraseMatchesFiller(search: SearchPlan, { shape }: PhraseMatchesMember): Filler {
  const { phrase } = search;
  if (phrase.kind === 'blank' || phrase.kind === 'nothing') return () => ['[]'];
  const readValues = searchValuesReader(search);
  const looseRangesOf = rememberedRanges(phrase);
  const shaped = (match: PhraseMatch) =>
    shape?.map(
      (part) =>
        [part.key, part.kind === 'constant' ? (JSON.parse(part.json) as string) : match[part.name]] as const,
    );

  return function* (json) {
    let separator = '';
    yield '[';
    const values = readValues(json);
    const rangesOf = narrowedRanges(phrase, values, looseRangesOf);
    for (const value of values) {
      const ranges = rangesOf(value);
      if (ranges.length === 0) continue;
      const { source, nodeId, text } = value;
      const path = source.edges.map(({ name }) => name).join('.');
      const match = { path, nodeId, field: source.field.name, value: text, ranges };
      yield separator + JSON.stringify(shape ? Object.fromEntries(shaped(match)!) : match);
      separator = ',';
    }
    yield ']';
  };
}

type RangesOf = (value: SearchValue) => HitRange[];

/** A term that matches this node as typed is not also marked where it matches loosely. */
function narrowedRanges(phrase: SearchedPhrase, values: SearchValue[], looseRangesOf: RangesOf): RangesOf {
  if (phrase.kind === 'terms' || levelOf(phrase.maxRank) === LEVEL.exact) return looseRangesOf;
  const hit = new Set(values.filter((value) => looseRangesOf(value).length > 0));
  const narrowed = asMatchedBy(
    phrase,
    [...hit].map(({ text, source }) => ({ text, kind: source.kind, isOwn: true })),
  );
  return (value) =>
    hit.has(value) ? hitRanges(narrowed, { text: value.text, kind: value.source.kind }) : [];
}

/** Caches ranges by text, since one value, such as a product name, recurs across a page. */
function rememberedRanges(phrase: SearchedPhrase): RangesOf {
  const known = { text: new Map<string, HitRange[]>(), keyword: new Map<string, HitRange[]>() };
  return ({ text, source: { kind } }) => {
    if (text.length > REMEMBERED_LENGTH || known[kind].size >= REMEMBERED_VALUES)
      return known[kind].get(text) ?? hitRanges(phrase, { text, kind });
    let ranges = known[kind].get(text);
    if (!ranges) known[kind].set(text, (ranges = hitRanges(phrase, { text, kind })));
    return ranges;
  };
}
