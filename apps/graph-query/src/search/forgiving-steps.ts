import { atLevel, atLevelOnly, hasWildcard, LEVEL, levelOf, type ForgivingPhrase } from '#phrase';
import type { Hits, NavigationPlan } from '../plan/plan.js';

/** A longer phrase is costly to search, so it is searched at most twice. */
const MAX_TERMS_FOR_EVERY_LEVEL = 4;

export interface StepSearch {
  withDictionary(phrase: ForgivingPhrase): Promise<ForgivingPhrase>;
  /** With `mayPage`, the engine may return just one page of the hits. */
  hitsOf(phrase: ForgivingPhrase, mayPage: boolean): Promise<Hits>;
  /** Whether any of the hits is left by the navigation's filter, `require` and the caller's access. */
  hasAny(hits: Hits): Promise<boolean>;
}

/** The hits of the strictest level that has one for this caller, under this filter. */
export async function firstStepWithHits(
  { edge, paging }: NavigationPlan,
  typed: ForgivingPhrase,
  search: StepSearch,
): Promise<Hits> {
  let close: Promise<ForgivingPhrase> | undefined;
  const loosest = () => (close ??= search.withDictionary(typed));
  const hitsAt = async (level: number, narrow = atLevel): Promise<Hits> => {
    const phrase = narrow(level === LEVEL.exact ? typed : await loosest(), level);
    return { ...(await search.hitsOf(phrase, true)), phrase, level };
  };
  const hitsAtAnyLevel = async () => ({
    ...(await search.hitsOf(await loosest(), false)),
    phrase: await loosest(),
  });

  if (paging.level !== undefined) return hitsAt(Math.min(paging.level, LEVEL.loosest));
  // Each parent has a step of its own.
  if (edge) return hitsAtAnyLevel();
  const isLong = typed.terms.length > MAX_TERMS_FOR_EVERY_LEVEL;
  // With wildcards, the first step costs about as much as all steps together.
  if (isLong && hasWildcardTerm(typed) && mayMatchInside(typed)) return hitsAtAnyLevel();

  for (let level: number = LEVEL.exact; level <= LEVEL.oneError + 1; level++) {
    if (level === LEVEL.partial && !mayMatchInside(await loosest())) continue;
    if (level >= LEVEL.oneError && !possibleLevels(await loosest()).has(level)) continue;
    if (level > LEVEL.exact && isLong) return hitsAtAnyLevel();
    const mayNarrow = typed.terms.length === 1 && level > LEVEL.exact;
    const hits = await hitsAt(level, mayNarrow ? atLevelOnly : atLevel);
    if (await search.hasAny(hits)) return hits;
  }
  return Math.max(...possibleLevels(await loosest())) > LEVEL.oneError + 1
    ? hitsAtAnyLevel()
    : { ranked: [] };
}

/** If no term may, as with quotes and wildcards, the step `partial` would repeat the search before it. */
function mayMatchInside({ terms }: ForgivingPhrase): boolean {
  return terms.some(({ readings }) => readings.some(({ penalty }) => levelOf(penalty) === LEVEL.partial));
}

function hasWildcardTerm({ terms }: ForgivingPhrase): boolean {
  return terms.some(({ readings }) =>
    readings.every(({ words, sequences }) => words.size === 0 && sequences.some(hasWildcard)),
  );
}

/** The levels that the errors of the terms can add up to. */
function possibleLevels({ terms }: ForgivingPhrase): Set<number> {
  let levels = new Set<number>([LEVEL.partial]);
  for (const { readings } of terms) {
    const errors = readings.map(({ penalty }) => Math.max(0, levelOf(penalty) - LEVEL.partial));
    levels = new Set([...levels].flatMap((level) => errors.map((count) => level + count)));
  }
  return levels;
}
