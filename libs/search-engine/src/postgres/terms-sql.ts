import { RANK, type TermsPhrase } from '#phrase';
import { tablesOf } from './layout.js';
import { FEWEST_VALUES, isFitting, SearchSql, WHOLE_VALUE } from './search-sql.js';

/** Says whether any of a document's fitting values passes a test on the columns of `fitting`. */
type AnyValue = (test: string) => string;

/** The SQL for a phrase in the default mode. */
export class TermsSql extends SearchSql<TermsPhrase> {
  readonly isWalked = 'true';

  protected tables(): string[] {
    return [`fitting as materialized (${this.fitting()})`];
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

  private rank(anyValue: AnyValue): string {
    return `case when ${anyValue(`term = ${WHOLE_VALUE}`)} then ${RANK.wholeKeyword}
                 when ${this.isHit((test) => anyValue(`${test} and is_own`))} then ${RANK.ownFields}
                 else ${RANK.alongEdges} end`;
  }

  probedHits(columns: string): string {
    const select = (holding: (test: string) => string) => {
      const has = (test: string) => `(id in (select id from (${holding(test)}) held)) is true`;
      const hasOtherTerms = this.query.phrase.terms.slice(1).map((_, at) => has(`term = ${at + 1}`));
      return `select ${columns}, ${this.rank(has)} as rank from (${holding('term = 0')}) document
               where ${[this.filter, ...hasOtherTerms].join(' and ')}`;
    };
    const plain = select((test) => this.holding(test));
    if (this.query.phrase.terms.length === 1) return plain;
    // The rarest term's values narrow every index lookup, so a rare word makes a common one cheap.
    const narrowed = select((test) => this.holding(test, FEWEST_VALUES));
    return `${plain} and ${FEWEST_VALUES} is null union all ${narrowed} and ${FEWEST_VALUES} is not null`;
  }

  betterRanked(): string {
    const narrowest = `
      select term from fitting where term <> ${WHOLE_VALUE} group by term order by count(*) filter (where is_own) limit 1`;
    const worst = '(select max(rank) from walked)';
    return this.holding(`term = ${WHOLE_VALUE} and ${worst} > ${RANK.wholeKeyword}
      or is_own and term = (${narrowest}) and ${worst} > ${RANK.ownFields}`);
  }
}
