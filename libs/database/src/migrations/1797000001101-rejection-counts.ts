import type { MigrationInterface, QueryRunner } from 'typeorm';

export class RejectionCounts1797000001101 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      -- The attempts that failed for another reason than an outage.
      alter table search_batches add rejections integer not null default 0;
      alter table pending_changes add rejections integer not null default 0;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(
      'alter table search_batches drop rejections; alter table pending_changes drop rejections',
    );
  }
}
