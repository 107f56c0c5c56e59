import {
  PENALTY,
  PLACE_COST,
  splitsOf,
  type ForgivingPhrase,
  type Reading,
  type TokenPattern,
} from '#phrase';
import { CostMasks } from './cost-masks.js';
import { LONG_VALUE, runKey, tablesOf } from './layout.js';
import { FEWEST_VALUES, SearchSql } from './search-sql.js';

/** A trigram index is of no use for one or two letters in the middle of a word. */
const needsScan = (pattern: TokenPattern) => pattern[0] === '' && pattern.join('').length < 3;
const likeOf = (pattern: TokenPattern) => `% ${pattern.join('%')} %`;

/** The SQL for a forgiving phrase. Each row of `fitting` has a `cost`, and a rank is the sum of each term's lowest. */
export class ForgivingSql extends SearchSql<ForgivingPhrase> {
  /** Each term has a usual cost, which most of its values have. A better hit must hold a value that costs less. */
  readonly isWalked = 'rank <= (select sum(cost) from usual)';
  private readonly terms = [...this.query.phrase.terms.keys()];
  private readonly masks = new CostMasks(this.query.phrase, this.parameters);

  protected tables(): string[] {
    // A long phrase is ranked by masks alone, which a value's further, higher costs do not change.
    const fitting = this.hasFewTerms
      ? `select term, id, min(cost) as cost from (${this.fitting()}) fits group by term, id`
      : this.fitting();
    return [
      `fitting as materialized (${fitting})`,
      `usual as (select distinct on (term) term, cost from fitting group by term, cost order by term, count(*) desc, cost)`,
      `listed as materialized (${this.masks.table()})`,
    ];
  }

  hitsAmong(documents: string, test = 'true', columns = 'id, created_at'): string {
    return `
      select ${columns}, rank from (${documents}) document, lateral (${this.masks.rankOf('value_ids', 'listed')}) ranked
       where ${this.isHit()} and (value_ids && ${FEWEST_VALUES}) is not false and ${this.filter} and ${test}`;
  }

  probedHits(columns: string): string {
    if (!this.hasFewTerms) {
      // Each document is read once, however many terms it holds.
      const rarest = '(select term from fitting group by term order by count(*) limit 1)';
      return this.hitsAmong(this.holding(`term = ${rarest}`), 'true', columns);
    }
    const holding = (alsoAmong?: string) =>
      `select * from (${this.holding('term = way.term and cost = way.cost', alsoAmong)}) held`;
    // The rarest term's values narrow every index lookup, so a rare word makes a common one cheap.
    const held =
      this.terms.length === 1
        ? holding()
        : `${holding()} where ${FEWEST_VALUES} is null
           union all ${holding(FEWEST_VALUES)} where ${FEWEST_VALUES} is not null`;
    const rank = this.terms.map((term) => `min(way.cost) filter (where way.term = ${term})`).join(' + ');
    return `
      select * from (
        select ${columns}, ${rank} as rank from (select distinct term, cost from fitting) way, lateral (${held}) document
         where ${this.filter} group by ${columns}
      ) ranked where ${this.isHit()}`;
  }

  betterRanked(): string {
    return this.holding('cost < (select cost from usual where usual.term = fitting.term)');
  }

  /** The second test reads no document, and ends the search at once if some term fits nothing. */
  private isHit(): string {
    const maxRank = this.parameters.add(this.query.phrase.maxRank, 'int');
    return `rank <= ${maxRank} and (select count(*) from usual) = ${this.terms.length}`;
  }

  /** Texts go in as arrays, so that the statement keeps its form whatever is typed. */
  private fitting(): string {
    const { phrase, tags, ownTags } = this.query;
    const inScope = `from ${tablesOf(this.index).values} where tag = any(${this.parameters.add(tags)})`;
    const isOwn = `tag = any(${this.parameters.add(ownTags)})`;
    const place = `case when ${isOwn} then ${PLACE_COST.ownField} else ${PLACE_COST.alongEdges} end`;
    const readings = phrase.terms.flatMap(({ readings: own }, term) =>
      own.map((reading) => ({ ...reading, term })),
    );

    /** One select for all of the texts, from the `values` that it joins with `sought`. */
    const select = (textsOf: (reading: Reading) => string[], values: string, cost = `penalty + ${place}`) => {
      const rows = readings.flatMap((reading) => textsOf(reading).map((text) => ({ ...reading, text })));
      if (rows.length === 0) return [];
      const column = (name: 'term' | 'penalty' | 'text', type: string) =>
        this.parameters.add(
          rows.map((row) => row[name]),
          type,
        );
      const sought = `unnest(${column('term', 'int[]')}, ${column('penalty', 'int[]')}, ${column('text', 'text[]')})`;
      return `select term, id, ${cost} as cost from ${values.replace('SOUGHT', () => `${sought} sought (term, penalty, text)`)}`;
    };
    const lookedUp = (test: string) =>
      `SOUGHT, lateral (select id, tag, joined ${inScope} and (${test}) offset 0) value`;
    const inLongValues = `
      (select id, tag, tokens || '' as words ${inScope} and keys @> '{${LONG_VALUE}}' offset 0) value,
      lateral (select * from SOUGHT where strpos(words, ' ' || text || ' ') > 0 offset 0) found`;
    const keysOf = ({ words, runs }: Reading) => [
      ...words,
      ...[...runs].flatMap((run) => [runKey(run), ...splitsOf(run).map((pair) => pair.join(' '))]),
    ];
    const isWholeKeyword = `penalty = ${PENALTY.whole} and joined = text`;

    return [
      select(
        keysOf,
        lookedUp('keys @> array[text] or joined = text'),
        `case when ${isWholeKeyword} then ${PLACE_COST.wholeKeyword} else penalty + ${place} end`,
      ),
      select(keysOf, inLongValues),
      select(
        ({ patterns }) => patterns.filter((pattern) => !needsScan(pattern)).map(likeOf),
        lookedUp('tokens like text or spellings like text'),
      ),
      this.scanForShortParts(readings, inScope, place),
      readings.flatMap(({ term, penalty, sequences }) =>
        sequences.map(
          (sequence) =>
            `select ${term} as term, id, ${penalty} + ${place} as cost ${inScope} and ${this.fits(sequence)}`,
        ),
      ),
    ]
      .flat()
      .join(' union all ');
  }

  /** Reads every value once, for all parts together. */
  private scanForShortParts(
    readings: (Reading & { term: number })[],
    inScope: string,
    place: string,
  ): string[] {
    const parts = readings.flatMap(({ term, penalty, patterns }) =>
      patterns.filter(needsScan).map((pattern) => ({ term, penalty, text: pattern.join('') })),
    );
    if (parts.length === 0) return [];
    const tests = parts.map(({ text }) => `strpos(words, ${this.parameters.add(text)}) > 0`);
    const ofPart = (name: 'term' | 'penalty') =>
      `(${this.parameters.add(
        parts.map((part) => part[name]),
        'int[]',
      )})[part]`;
    const found = `
      select id, tag, unnest(array_positions(array[${tests.join()}], true)) as part
        from (select id, tag, concat(tokens, spellings) as words ${inScope} offset 0) value`;
    return [
      `select ${ofPart('term')} as term, id, ${ofPart('penalty')} + ${place} as cost from (${found}) found`,
    ];
  }
}
