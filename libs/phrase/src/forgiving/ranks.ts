/**
 * A forgiving hit's rank is a sum over its terms, of the penalty for how each matched and the cost of where. Each kind
 * of penalty outweighs the lesser ones of all terms together, so the rank also tells the step and the number of errors.
 */
export const PENALTY = { whole: 0, prefix: 128, inside: 256, error: 16_384 } as const;
export const PLACE_COST = { wholeKeyword: 0, ownField: 2, alongEdges: 3 } as const;

/** With more, the lesser penalties could add up to a greater one. */
export const MAX_FORGIVING_TERMS = 32;
export const MAX_ERRORS_PER_TERM = 2;

/** How loosely a hit matches: the steps `exact` and `partial`, and then `close` once for each number of errors. */
export const LEVEL = {
  exact: 0,
  partial: 1,
  oneError: 2,
  loosest: 1 + MAX_ERRORS_PER_TERM * MAX_FORGIVING_TERMS,
} as const;

export const levelOf = (rank: number) =>
  rank < PENALTY.inside ? LEVEL.exact : LEVEL.partial + Math.floor(rank / PENALTY.error);

export const maxRankOf = (level: number) =>
  (level === LEVEL.exact ? PENALTY.inside : level * PENALTY.error) - 1;
