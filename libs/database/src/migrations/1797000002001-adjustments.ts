import type { MigrationInterface, QueryRunner } from 'typeorm';

/** A column with a constant default is added without rewriting its table. */
export class Adjustments1797000002001 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      alter table orders add order_discount_total numeric not null default 0;
      alter table order_lines add discount_total numeric not null default 0;

      create table adjustments (
        id uuid primary key, created_at timestamptz not null, last_modified timestamptz not null,
        dynamic jsonb not null, order_id uuid not null, ordinal integer not null, channel_key text collate "C",
        kind text collate "C" not null, amount numeric not null, description text collate "C"
      );
      create index on adjustments (order_id, ordinal, id);
      create index on adjustments (created_at, id);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      drop table adjustments;
      alter table order_lines drop discount_total;
      alter table orders drop order_discount_total;
    `);
  }
}
