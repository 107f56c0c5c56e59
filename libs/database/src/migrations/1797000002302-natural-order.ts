import type { MigrationInterface, QueryRunner } from 'typeorm';

/**
 * Gives a key that, compared by code point, sorts text as people do. It needs no ICU. Case and accents are dropped,
 * and each number gets its length before it. The text itself comes last, so that only equal texts have equal keys.
 */
export class NaturalOrder1797000002302 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(String.raw`
      create function ordna_natural(value text) returns text language plpgsql strict immutable parallel safe as $$
      declare
        plain text collate "C" := left(value, 512);
        key text := '';
        run text[];
      begin
        if octet_length(plain) = length(plain) then
          plain := lower(plain);
        else
          plain := ordna_fold(regexp_replace(normalize(plain, nfkd), '[\u0300-\u036f]', '', 'g'));
          plain := replace(replace(replace(translate(plain, 'øłđðħŧ', 'olddht'), 'æ', 'ae'), 'œ', 'oe'), 'þ', 'th');
        end if;
        if ltrim(plain, '0123456789') = '' and plain <> '' then
          plain := ltrim(plain, '0');
          return '0' || chr(48 + length(plain)) || plain || chr(1) || value;
        end if;
        for run in select regexp_matches(plain, '[0-9]+|[^0-9]+', 'g') loop
          key := key || case when ascii(run[1]) between 48 and 57
            then '0' || chr(48 + length(ltrim(run[1], '0'))) || ltrim(run[1], '0') else run[1] end;
        end loop;
        return key || chr(1) || value;
      end $$`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('drop function ordna_natural');
  }
}
