import type { MigrationInterface, QueryRunner } from 'typeorm';

export class CaseRulesAndWriteProbe1797000002101 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      -- Our columns order by code point, and that collation knows the case of ASCII letters only. A service
      -- that starts gives these functions another collation if the default one knows no more.
      create function ordna_lower(text) returns text language sql immutable parallel safe
        as 'select lower($1 collate "default")';
      create function ordna_ilike(text, text) returns boolean language sql immutable parallel safe
        as 'select $1 collate "default" ilike $2';

      -- Health checks write here, to see that a commit goes through.
      create table write_probe (singleton boolean primary key default true, written_at timestamptz not null);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('drop table write_probe; drop function ordna_ilike, ordna_lower');
  }
}
