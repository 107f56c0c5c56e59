import type { ReadStatement } from '#database';
import { RANK, type Term } from '#phrase';
import { Parameters } from '#sql';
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

/** Says whether any of a document's fitting values passes a test on the columns of `fitting`. */
type AnyValue = (test: string) => string;

// `is true` keeps each list a hash table, built once for the whole statement.
const isFitting = (test: string) => `(value in (select id from fitting where ${test})) is true`;

/** SQL for the value ids of the rarest term, or null if even that term matches many values. */
export const FEWEST_VALUES = '(select ids from fewest)';

/** The parts that every statement for a search is made of, with their parameters. */
export class SearchSql {
  readonly documents: string;
  /** The query's filter, as a condition on a document. */
  readonly filter: string;
  readonly parameters = new Parameters();

  constructor(
    private readonly index: string,
    readonly query: EngineQuery,
  ) {
    this.documents = tablesOf(index).documents;
    this.filter = this.condition(query.filter);
  }

  get hasFewTerms(): boolean {
    return this.query.phrase.terms.length <= FEW_TERMS;
  }

  /** `select` may refer to `fitting`, and to the `further` common tables. */
  statement(select: string, ...further: string[]): ReadStatement {
    const fewest = `
      select array_agg(id) as ids from fitting where term <> ${WHOLE_VALUE}
       group by term having count(*) <= ${FEW_VALUES} order by count(*) limit 1`;
    const tables = [
      `fitting as materialized (${this.fitting()})`,
      `fewest as materialized (${fewest})`,
      ...further,
    ];
    return {
      text: `with ${tables.join()} ${select}`,
      values: this.parameters.values,
      isWorthPreparing: this.hasFewTerms,
    };
  }

  /** The indexed values in scope that fit a term, as rows of `term`, `id` and `is_own`. */
  private fitting(): string {
    const { phrase, tags, ownTags, keywordTags } = this.query;
    const { values } = tablesOf(this.index);
    const [inScope, isOwn] = [tags, ownTags].map((list) => `tag = any(${this.parameters.add(list)})`);
    return [
      ...phrase.terms.map(
        (term, number) =>
          `select ${number} as term, id, ${isOwn} as is_own from ${values} where ${inScope} and ${this.fits(term)}`,
      ),
      `select ${WHOLE_VALUE}, id, false from ${values}
        where tag = any(${this.parameters.add(keywordTags)}) and joined = any(${this.parameters.add(phrase.wholeValues)})`,
    ].join(' union all ');
  }

  /** The documents with a fitting value that passes a test, each once, from the index on their values. */
  holding(test: string, alsoAmong?: string): string {
    const numbered = `select id, row_number() over () / ${VALUES_PER_PROBE} as part from fitting where ${test}`;
    const probes = `array(select array_agg(id)::search.value_list from (${numbered}) numbered group by part)`;
    // Written with `any` as well, or the planner might scan by this list alone and test the probes on each row.
    const narrowed = alsoAmong ? `and value_ids && any(array[${alsoAmong}::search.value_list])` : '';
    return `select * from ${this.documents} where value_ids && any(${probes}) ${narrowed} offset 0`;
  }

  /** The hits among some documents, with their `rank`. It reads each document's values, so it suits few. */
  hitsAmong(documents: string, test = 'true'): string {
    const anyValue: AnyValue = (each) => `bool_or(${isFitting(each)})`;
    return `
      select id, created_at, rank from (${documents}) document, lateral (
        select ${this.rank(anyValue)} as rank from (select unnest(value_ids) as value) own
         where ${isFitting('true')} having ${this.isHit(anyValue)}
      ) ranked where (value_ids && ${FEWEST_VALUES}) is not false and ${this.filter} and ${test}`;
  }

  private isHit(anyValue: AnyValue): string {
    return this.query.phrase.terms.map((_, term) => anyValue(`term = ${term}`)).join(' and ');
  }

  rank(anyValue: AnyValue): string {
    return `case when ${anyValue(`term = ${WHOLE_VALUE}`)} then ${RANK.wholeKeyword}
                 when ${this.isHit((test) => anyValue(`${test} and is_own`))} then ${RANK.ownFields}
                 else ${RANK.alongEdges} end`;
  }

  /** Tokens hold no character that means anything to LIKE or in a regular expression. */
  private fits(term: Term): string {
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
        return `(${filter.field.column} is null)`;
      case 'in':
        return `(${filter.field.column} = any(${this.parameters.add(filter.values)}))`;
      case 'compare':
        return `(${filter.field.column} ${filter.operator} ${this.parameters.add(filter.value)})`;
    }
  }
}

/** The rows of `page`, in an order, as the JSON of hits. */
export function hitsJson(page: string, order: string): string {
  return `array_to_json(array(select json_build_object('id', id, 'rank', rank) from (${page}) page order by ${order}))`;
}
