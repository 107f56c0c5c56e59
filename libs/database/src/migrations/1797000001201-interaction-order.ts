import type { MigrationInterface, QueryRunner } from 'typeorm';

export class InteractionOrder1797000001201 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      -- Finds the oldest sign-ins without counting the others.
      alter table oauth_interactions add ordinal bigint generated always as identity;
      create index on oauth_interactions (ordinal);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('alter table oauth_interactions drop ordinal');
  }
}
