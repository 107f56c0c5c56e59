import { QUERY_CANCELED, sqlStateOf, type Sql } from '#database';
import { IndexMissing, searchUnavailable } from '../engine-errors.js';
import type { EnginePage, EngineQuery, IdRange, SearchDocument, SearchEngine } from '../engine.js';
import type { Hit, HitPage } from '../search-request.js';
import { CancellableDatabase } from './cancellable-database.js';
import { createStatement, tablesOf } from './layout.js';
import { SearchStatement } from './search-statement.js';
import { writeDocuments } from './write-documents.js';

const UNDEFINED_TABLE = '42P01';

export class PostgresEngine implements SearchEngine {
  readonly name = 'postgres';
  private readonly database: CancellableDatabase;

  constructor(url: string, timeoutMs: number) {
    this.database = new CancellableDatabase({
      url,
      applicationName: 'ordna-search',
      poolSize: 4,
      parameters: {
        // Every statement has an index to use, whatever the statistics of a young table say.
        enable_seqscan: 'off',
        max_parallel_workers_per_gather: 0,
        work_mem: '32MB',
        // A crash that loses a write also loses the later commit that recorded it as done.
        synchronous_commit: 'off',
        statement_timeout: timeoutMs,
      },
    });
  }

  async create(index: string, attributeColumns: readonly string[]): Promise<void> {
    await this.database.query(createStatement(index, attributeColumns));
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

  all(index: string, query: EngineQuery): Promise<Hit[]> {
    const statement = new SearchStatement(index, query);
    return this.send(
      index,
      this.database.queryUntil<Hit>(query.signal, statement.all(), statement.parameters),
    );
  }

  async page(index: string, query: EngineQuery, page: EnginePage): Promise<HitPage> {
    const statement = new SearchStatement(index, query);
    const [answer] = await this.send(
      index,
      this.database.queryUntil<HitPage>(query.signal, statement.page(page), statement.parameters),
    );
    return answer!;
  }

  close(): Promise<void> {
    return this.database.close();
  }

  private send<Answer>(index: string, request: Promise<Answer>): Promise<Answer> {
    return request.catch((error: unknown) => {
      if (sqlStateOf(error) === UNDEFINED_TABLE) throw new IndexMissing(index);
      if (sqlStateOf(error) === QUERY_CANCELED) throw searchUnavailable('The search took too long', error);
      throw error;
    });
  }
}

/** Needs no engine, so that a store that has moved to Elasticsearch can be rid of its old indexes. */
export async function dropEmbeddedIndex(sql: Sql, index: string): Promise<void> {
  // One at a time, since a search may be holding one and waiting for the other.
  for (const table of Object.values(tablesOf(index))) await sql.query(`drop table if exists ${table}`);
}
