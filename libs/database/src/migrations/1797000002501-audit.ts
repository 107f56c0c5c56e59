import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Audit1797000002501 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      -- These rows are the record itself, and not a read model, so a replay leaves them alone.
      create table audit_entries (
        id uuid primary key, created_at timestamptz not null, last_modified timestamptz not null,
        identity_id uuid, action text collate "C" not null, resource text collate "C",
        outcome text collate "C" not null, address text collate "C", details jsonb not null
      );
      create index on audit_entries (created_at, id);
      create index on audit_entries (identity_id, created_at, id);
      create index on audit_entries (action, created_at, id);
      create index on audit_entries (resource, created_at, id);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('drop table audit_entries');
  }
}
