import type { ReadStatement } from '#database';
import { isArrayType } from '#graph-model';
import type { SearchedPhrase, Term } from '#phrase';
import { Parameters } from '#sql';
import { attributeNameOf } from '../attributes.js';
import type { EngineQuery } from '../engine.js';
import type { AttributeFilter } from '../search-request.js';
import { tablesOf } from './layout.js';

/** A GIN scan does work for each of its keys at each row that it finds, so a long list is probed in parts. */
const VALUES_PER_PROBE = 3;
/** Up to here, comparing two arrays is faster than looking up each of a document's values. */
const FEW_VALUES = 16;
/** A statement grows with its terms. With more than this many, it is not prepared, and `walkPage` is not tried. */
const FEW_TERMS = 4;
/** The `term` of a row in `fitting` for a keyword whose whole value equals the phrase or one of its terms. */
export const WHOLE_VALUE = -1;

/** Tests `value`. `is true` keeps each list a hash table, built once for the whole statement. */
export const isFitting = (test: string) => `(value in (select id from fitting where ${test})) is true`;

/** SQL for the value ids of the rarest term, or null if even that term matches many values. */
export const FEWEST_VALUES = '(select ids from fewest)';

/** The parts that every statement for a search is made of, with their parameters. Each mode ranks in its own way. */
export abstract class SearchSql<Searched extends SearchedPhrase = SearchedPhrase> {
  readonly documents: string;
  /** The query's filter, as a condition on a document. */
  readonly filter: string;
  readonly parameters = new Parameters();

  constructor(
    protected readonly index: string,
    readonly query: EngineQuery<Searched>,
  ) {
    this.documents = tablesOf(index).documents;
    this.filter = this.condition(query.filter);
  }

  /** The common tables. `fitting` has a row of `term` and `id` for each indexed value in scope that fits a term. */
  protected abstract tables(): string[];

  /** The hits among some documents, with their `rank`. It reads each document's values, so it suits few. */
  abstract hitsAmong(documents: string, test?: string): string;

  /** Every hit with its `rank` and these columns, found through the index on documents' values. */
  abstract probedHits(columns: string): string;

  /** A test for the hits that a walk by rank collects. */
  abstract readonly isWalked: string;

  /** The documents, of any age, that could rank above the worst in the common table `walked`. */
  abstract betterRanked(): string;

  get hasFewTerms(): boolean {
    return this.query.phrase.terms.length <= FEW_TERMS;
  }

  /** `select` may refer to `fitting`, and to the `further` common tables. */
  statement(select: string, ...further: string[]): ReadStatement {
    const fewest = `
      select array_agg(id) as ids from fitting where term <> ${WHOLE_VALUE}
       group by term having count(*) <= ${FEW_VALUES} order by count(*) limit 1`;
    const tables = [...this.tables(), `fewest as materialized (${fewest})`, ...further];
    return {
      text: `with ${tables.join()} ${select}`,
      values: this.parameters.values,
      isWorthPreparing: this.hasFewTerms,
    };
  }

  /** The documents with a fitting value that passes a test, each once, from the index on their values. */
  protected holding(test: string, alsoAmong?: string): string {
    const numbered = `select id, row_number() over () / ${VALUES_PER_PROBE} as part from fitting where ${test}`;
    const probes = `array(select array_agg(id)::search.value_list from (${numbered}) numbered group by part)`;
    // Written with `any` as well, or the planner might scan by this list alone and test the probes on each row.
    const narrowed = alsoAmong ? `and value_ids && any(array[${alsoAmong}::search.value_list])` : '';
    return `select * from ${this.documents} where value_ids && any(${probes}) ${narrowed} offset 0`;
  }

  /** Tokens hold no character that means anything to LIKE or in a regular expression. */
  protected fits(term: Term): string {
    const spell = (wildcard: string) => term.map((pattern) => pattern.join(wildcard)).join(' ');
    const like = `tokens like ${this.parameters.add(`% ${spell('%')} %`)}`;
    // LIKE's wildcard runs across tokens, which does no harm at the ends of a term.
    if (!spell('*').slice(1, -1).includes('*')) return like;
    const withinTokens = ` ${spell('[^ ]*')} `.replaceAll(/(?<= )\[\^ \]\*(?= )/g, '[^ ]+');
    return `${like} and regexp_like(tokens, ${this.parameters.add(withinTokens)})`;
  }

  private condition(filter: AttributeFilter): string {
    switch (filter.kind) {
      case 'and':
      case 'or': {
        const operands = filter.operands.map((operand) => this.condition(operand));
        return `(${operands.join(` ${filter.kind} `) || String(filter.kind === 'and')})`;
      }
      case 'not':
        return `(${this.condition(filter.operand)} is not true)`;
      case 'null':
        return `(${attributeNameOf(filter.field)} is null)`;
      case 'in': {
        const values = this.parameters.add(filter.values);
        return `(${attributeNameOf(filter.field)} ${isArrayType(filter.field.type) ? `&& ${values}` : `= any(${values})`})`;
      }
      case 'compare':
        return `(${attributeNameOf(filter.field)} ${filter.operator} ${this.parameters.add(filter.value)})`;
    }
  }
}

/** The rows of `page`, in an order, as the JSON of hits. */
export function hitsJson(page: string, order: string): string {
  return `array_to_json(array(select json_build_object('id', id, 'rank', rank) from (${page}) page order by ${order}))`;
}
