import type { MigrationInterface, QueryRunner } from 'typeorm';

const TABLES = ['orders', 'payments', 'tickets', 'assets'];

export class Erasure1797000002503 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    for (const table of TABLES) await runner.query(`alter table ${table} add erased_at timestamptz`);
    await runner.query(`
      -- The numbers of actors that are both erased and deleted. An import of an old file must not create them anew.
      create table erased_numbers (actor_type text, number text collate "C", primary key (actor_type, number))`);
  }

  async down(runner: QueryRunner): Promise<void> {
    for (const table of TABLES) await runner.query(`alter table ${table} drop erased_at`);
    await runner.query('drop table erased_numbers');
  }
}
