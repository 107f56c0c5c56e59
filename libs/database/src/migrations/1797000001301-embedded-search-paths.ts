import type { MigrationInterface, QueryRunner } from 'typeorm';

const forEachIndex = (statement: string) => `
  do $$
  declare
    name text;
  begin
    for name in select substring(relname from '^(.*)_documents$') from pg_class
                 where relnamespace = 'search'::regnamespace and relkind = 'r' and relname ~ '_documents$'
    loop
      execute format('${statement}', name || '_by_age', name || '_documents');
    end loop;
  end $$`;

/** Lets the embedded engine read the newest documents first, and probe for many lists of values in one scan. */
export class EmbeddedSearchPaths1797000001301 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(
      forEachIndex('create index if not exists %I on search.%I (created_at, id) where digest is not null'),
    );
    // Only through a domain can there be an array of arrays.
    await runner.query('create domain search.value_list as bigint[]');
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(forEachIndex('drop index if exists search.%I'));
    await runner.query('drop domain search.value_list');
  }
}
