import type { MigrationInterface, QueryRunner } from 'typeorm';

/**
 * Cuts a large answer into pieces, after one that holds its size. It takes a lock first, which is released with the
 * last byte sent. A replica thus takes in one such answer at a time, and the others wait in PostgreSQL.
 */
export class AnswerPieces1797000001302 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      create function ordna_pieces(answer text, piece_bytes integer) returns bytea[]
      language plpgsql volatile as $$
      declare
        bytes bytea;
      begin
        perform pg_advisory_xact_lock(hashtext('ordna.large-answer'),
                                      hashtext(concat(current_setting('ordna.replica', true))));
        bytes := convert_to(answer, 'UTF8');
        return int4send(length(bytes))
          || array(select substr(bytes, start, piece_bytes) from generate_series(1, length(bytes), piece_bytes) start);
      end $$`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('drop function ordna_pieces');
  }
}
