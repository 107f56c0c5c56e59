import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Webhooks1797000002402 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      create table webhooks (
        key text collate "C" primary key,
        url text not null,
        query json not null,
        secret text not null,
        saved_by uuid not null,
        saved_at timestamptz not null,
        -- The grants of the token that saved it, if a scope limited that token.
        scope json,

        -- How far it has delivered: a cursor of the feed, the sequence in change_log that the cursor has passed, and
        -- the tables whose changes can reach the query.
        cursor text not null,
        through bigint not null,
        tables text[] not null,
        has_more boolean not null default false,
        page_size integer,
        read_at timestamptz not null default now(),
        delivered_at timestamptz,

        failures integer not null default 0,
        last_error text,
        retry_at timestamptz not null default now(),
        claim uuid,
        claimed_until timestamptz not null default now()
      )`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('drop table webhooks');
  }
}
