import { PENALTY, PLACE_COST, type ForgivingPhrase, type Reading } from '#phrase';
import type { Parameters } from '#sql';

/** Higher than any cost, so that a term and a cost make one sortable number. */
const TERM_STEP = 2 ** 32;
/** `varbit_send` puts the length before the bits. */
const HEADER_BITS = 32;

const costsOf = ({ penalty }: Reading) => [
  ...(penalty === PENALTY.whole ? [PLACE_COST.wholeKeyword] : []),
  penalty + PLACE_COST.ownField,
  penalty + PLACE_COST.alongEdges,
];

/**
 * A mask has a bit for each cost that each term can have, a term's lowest first. A document's mask is the union of its
 * values' masks, so ranking it takes one step for each value, however many terms that value fits.
 */
export class CostMasks {
  private readonly costs: number[][];
  /** A whole number of bytes. */
  private readonly bits: number;

  constructor(
    phrase: ForgivingPhrase,
    private readonly parameters: Parameters,
  ) {
    this.costs = phrase.terms.map(({ readings }) =>
      [...new Set(readings.flatMap(costsOf))].sort((a, b) => a - b),
    );
    this.bits = Math.ceil(this.costs.flat().length / 8) * 8;
  }

  /** One row: the sorted `ids` of the values in `fitting`, and their `masks` end to end. */
  table(): string {
    const keys = this.costs.flatMap((costs, term) => costs.map((cost) => term * TERM_STEP + cost));
    const bit = `width_bucket(term * ${TERM_STEP} + cost, ${this.parameters.add(keys, 'bigint[]')}) - 1`;
    const mask = `bit_or(set_bit(${this.parameters.add('0'.repeat(this.bits), 'varbit')}, ${bit}, 1))`;
    return `select array_agg(id) as ids, ('x' || encode(string_agg(varbit_send(mask), ''), 'hex'))::varbit as masks
              from (select id, ${mask} as mask from fitting group by id order by id) sorted`;
  }

  /** Selects the `rank` of a document with these `valueIds`. `table` names the result of `table()`. */
  rankOf(valueIds: string, table: string): string {
    const bits = this.parameters.add(this.bits, 'int');
    const [ids, masks] = [`(select ids from ${table})`, `(select masks from ${table})`];
    // A value is found by bisection. A join might scan all values for each document.
    const placed = `select value, width_bucket(value, ${ids}) as place from (select unnest(${valueIds}) as value) own offset 0`;
    const mask = `substring(${masks} from place * (${HEADER_BITS} + ${bits}) - ${bits} + 1 for ${bits})`;
    const union = `select bit_or(${mask}) as mask from (${placed}) placed where ${ids}[place] = value`;
    let first = 1;
    const lowest = this.costs.map((costs) => {
      const own = `substring(mask from ${this.parameters.add(first, 'int')} for ${this.parameters.add(costs.length, 'int')})`;
      first += costs.length;
      // A term that nothing fits has position 0, and so no cost, which makes the rank null.
      return `(${this.parameters.add(costs, 'int[]')})[position(B'1' in ${own})]`;
    });
    return `select ${lowest.join(' + ')} as rank from (${union}) united offset 0`;
  }
}
