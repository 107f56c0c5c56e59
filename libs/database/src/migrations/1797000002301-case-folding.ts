import type { MigrationInterface, QueryRunner } from 'typeorm';

export class CaseFolding1797000002301 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(String.raw`
      -- Lowering is not enough where one capital has several small forms, as Σ has σ and ς, and locales differ in
      -- which they choose. The first branch is the quick way for ASCII.
      create function ordna_fold(text) returns text language sql immutable parallel safe as $$
        select case when octet_length($1) = length($1) then lower($1 collate "C") else
          replace(replace(translate(ordna_lower($1), 'ςıſµϐϑϕϖϰϱϵ', 'σisμβθφπκρε'), 'ß', 'ss'), U&'i\0307', 'i')
        end $$;

      create or replace function ordna_ilike(text, text) returns boolean language sql immutable parallel safe
        as 'select ordna_fold($1) like ordna_fold($2)';
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      create or replace function ordna_ilike(text, text) returns boolean language sql immutable parallel safe
        as 'select ordna_lower($1) like ordna_lower($2)';
      drop function ordna_fold;
    `);
  }
}
