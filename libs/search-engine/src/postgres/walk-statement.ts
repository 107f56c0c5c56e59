import type { ReadStatement } from '#database';
import type { EnginePage } from '../engine.js';
import { hitsJson, type SearchSql } from './search-sql.js';

/** A walk gives up if the first eighth of the documents that it may read has no hit. */
const SAMPLED_SHARE = 8;

/**
 * Reads documents in creation order until the page is full, which for a common word is faster than finding every hit.
 * The statement returns no row if hits are too sparse. Undefined for a count, another ordering or a long phrase.
 */
export function walkPage(
  sql: SearchSql,
  { sort, after, limit, count }: EnginePage,
): ReadStatement | undefined {
  const [first] = sort;
  const isRanked = first?.column === undefined;
  const [age, id, ...others] = sort.slice(isRanked ? 1 : 0);
  const isByAge = age?.column === 'created_at' && id?.column === 'id' && age.descending === id.descending;
  if (count || !sql.hasFewTerms || !isByAge || others.length > 0 || after?.includes(null)) return undefined;
  if (isRanked && first?.descending && !after) return undefined;

  const byAge = age.descending ? 'created_at desc, id desc' : 'created_at, id';
  const bound = after?.map((value) => sql.parameters.add(value));
  const isBeyond = bound
    ? `and (created_at, id) ${age.descending ? '<' : '>'} (${bound.slice(-2).join()})`
    : '';
  const size = `${sql.parameters.add(limit)}::int`;
  const hitsInFirst = (share: number) =>
    sql.hitsAmong(
      `select * from ${sql.documents} where digest is not null ${isBeyond}
        order by ${byAge} limit (select documents / ${share} from budget)`,
      !isRanked ? 'true' : bound ? `rank = ${bound[0]}` : sql.isWalked,
    );

  // Past this many documents, finding every hit is the cheaper way.
  const budget = `
    select greatest(${SAMPLED_SHARE} * ${size}, sqrt(${size} * greatest(reltuples, 0) / 2))::int as documents
      from pg_class where oid = '${sql.documents}'::regclass`;
  const walked = `${hitsInFirst(1)} and exists (${hitsInFirst(SAMPLED_SHARE)}) limit ${size}`;
  const older =
    isRanked && !bound
      ? ` union ${sql.hitsAmong(sql.betterRanked(), 'rank < (select max(rank) from walked)')}`
      : '';
  const order = isRanked ? `rank, ${byAge}` : byAge;
  const page = `select * from walked${older} order by ${order} limit ${size}`;
  return sql.statement(
    `select ${hitsJson(page, order)} as hits where (select count(*) from walked) = ${size}`,
    `budget as (${budget})`,
    `walked as materialized (${walked})`,
  );
}
