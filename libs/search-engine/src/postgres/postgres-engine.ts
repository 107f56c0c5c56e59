import { Database, QUERY_CANCELED, ReaderPool, sqlStateOf, type ReadStatement, type Sql } from '#database';
import type { Field } from '#graph-model';
import type { DictionaryAnswer, DictionaryQuestion } from '#phrase';
import { IndexMissing, searchUnavailable } from '../engine-errors.js';
import type { EnginePage, EngineQuery, IdRange, SearchDocument, SearchEngine } from '../engine.js';
import type { Hit, HitPage } from '../search-request.js';
import { nearWordsStatement } from './dictionary.js';
import { ForgivingSql } from './forgiving-sql.js';
import { createStatement, tablesOf, TRIGRAM_SCHEMA } from './layout.js';
import { probeAll, probePage } from './probe-statements.js';
import type { SearchSql } from './search-sql.js';
import { TermsSql } from './terms-sql.js';
import { walkPage } from './walk-statement.js';
import { writeDocuments } from './write-documents.js';

const UNDEFINED_TABLE = '42P01';
const INSUFFICIENT_PRIVILEGE = '42501';

export class PostgresEngine implements SearchEngine {
  readonly name = 'postgres';
  private readonly database: Database;
  private readonly searches: ReaderPool;

  constructor(url: string, timeoutMs: number, searchPoolSize: number) {
    const options = { url, applicationName: 'ordna-search', poolSize: 4 };
    const parameters = {
      // Every statement has an index to use, whatever the statistics of a young table say.
      enable_seqscan: 'off',
      max_parallel_workers_per_gather: 0,
      work_mem: '32MB',
      statement_timeout: timeoutMs,
    };
    // Asynchronous commit is safe here: a crash that loses a write also loses the later record that it was done.
    this.database = new Database({ ...options, parameters: { ...parameters, synchronous_commit: 'off' } });
    // A search has one good plan whatever its terms, and planning takes longer than finding a rare word.
    this.searches = new ReaderPool({
      ...options,
      poolSize: searchPoolSize,
      parameters: { ...parameters, plan_cache_mode: 'force_generic_plan', enable_memoize: 'off' },
    });
  }

  async create(index: string, attributes: readonly Field[]): Promise<void> {
    const [extension] = await this.database.query<{ schema: string }>(TRIGRAM_SCHEMA);
    if (!extension)
      throw searchUnavailable('The database lacks an extension. Run CREATE EXTENSION pg_trgm in it');
    await this.database
      .query(createStatement(index, attributes, extension.schema))
      .catch((error: unknown) => {
        if (sqlStateOf(error) !== INSUFFICIENT_PRIVILEGE) throw error;
        throw searchUnavailable(
          `The database's user needs USAGE on the schema ${extension.schema}, and CREATE on search`,
          error,
        );
      });
  }

  drop(index: string): Promise<void> {
    return dropEmbeddedIndex(this.database, index);
  }

  async existingIndexes(): Promise<Set<string>> {
    const rows = await this.database.query<{ index: string }>(
      `select substring(relname from '^(.*)_(?:documents|values)$') as index from pg_class
        where relnamespace = 'search'::regnamespace and relkind = 'r' group by 1 having count(*) = 2`,
    );
    return new Set(rows.map(({ index }) => index));
  }

  write(
    index: string,
    documents: readonly SearchDocument[],
    { version }: { version: number },
  ): Promise<void> {
    return this.send(
      index,
      this.database.transaction((sql) => writeDocuments(sql, index, documents, version)),
    );
  }

  async refresh(): Promise<void> {
    // A write is searchable when it commits.
  }

  async digests(index: string, { after, through }: IdRange, limit: number): Promise<Map<string, string>> {
    const { documents, values } = tablesOf(index);
    // A document that has lost one of its values no longer has the content that its digest stands for.
    const request = this.database.query<{ id: string; digest: string }>(
      `select id, case when cardinality(value_ids) = (select count(*) from ${values} where id = any(value_ids))
                       then digest else '' end as digest
         from ${documents}
        where digest is not null and ($1::uuid is null or id > $1) and ($2::uuid is null or id <= $2)
        order by id limit $3`,
      [after, through, limit],
    );
    return new Map((await this.send(index, request)).map(({ id, digest }) => [id, digest]));
  }

  isExact(): boolean {
    return true;
  }

  async all(index: string, query: EngineQuery, limit?: number): Promise<Hit[]> {
    const tiers = this.searches.query<{ rank: number; ids: string }>(
      probeAll(sqlFor(index, query), limit),
      query.signal,
    );
    return (await this.send(index, tiers)).flatMap(({ rank, ids }) =>
      ids.split(',').map((id) => ({ id, rank })),
    );
  }

  async page(index: string, query: EngineQuery, page: EnginePage): Promise<HitPage> {
    const answerOf = async (statement: ReadStatement) =>
      (await this.send(index, this.searches.query<HitPage>(statement, query.signal)))[0];
    const walk = walkPage(sqlFor(index, query), page);
    return (walk && (await answerOf(walk))) ?? (await answerOf(probePage(sqlFor(index, query), page)))!;
  }

  /** It rules out no part, since the trigram index answers a search inside words as fast as the dictionary could. */
  async askDictionary(
    index: string,
    { spellings }: DictionaryQuestion,
    signal?: AbortSignal,
  ): Promise<DictionaryAnswer> {
    if (spellings.length === 0) return { near: [], absentParts: [] };
    const rows = this.searches.query<{ words: string[] }>(nearWordsStatement(index, spellings), signal);
    return { near: (await this.send(index, rows)).map(({ words }) => words), absentParts: [] };
  }

  async close(): Promise<void> {
    await Promise.all([this.database.close(), this.searches.close()]);
  }

  private send<Answer>(index: string, request: Promise<Answer>): Promise<Answer> {
    return request.catch((error: unknown) => {
      if (sqlStateOf(error) === UNDEFINED_TABLE) throw new IndexMissing(index);
      if (sqlStateOf(error) === QUERY_CANCELED) throw searchUnavailable('The search took too long', error);
      throw error;
    });
  }
}

function sqlFor(index: string, { phrase, ...query }: EngineQuery): SearchSql {
  return phrase.kind === 'terms'
    ? new TermsSql(index, { ...query, phrase })
    : new ForgivingSql(index, { ...query, phrase });
}

/** Takes no engine, so that an installation that has moved to Elasticsearch can drop its old indexes. */
export async function dropEmbeddedIndex(sql: Sql, index: string): Promise<void> {
  // One at a time, since a search may be holding one and waiting for the other.
  for (const table of Object.values(tablesOf(index))) await sql.query(`drop table if exists ${table}`);
}
