import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Notes1797000002201 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      create table notes (
        id uuid primary key, created_at timestamptz not null, last_modified timestamptz not null,
        order_id uuid, ticket_id uuid, ordinal integer not null,
        channel_key text collate "C", text text collate "C" not null, identity_id uuid
      );
      create index on notes (order_id, ordinal, id);
      create index on notes (ticket_id, ordinal, id);
      create index on notes (created_at, id);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('drop table notes');
  }
}
