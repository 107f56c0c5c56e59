import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Aggregates1797000002303 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      -- The same moment in a year before 2100 whose dates fall on the same weekdays, so that clocks change alike.
      create function ordna_twin_instant(instant timestamptz) returns timestamptz
      language sql strict stable parallel safe as $$
        select instant - days * interval '24 hours'
        from generate_series(2089, 2099) twin,
          lateral (select make_date(extract(year from instant)::int, 3, 1) - make_date(twin, 3, 1) as days) apart
        where days % 7 = 0 limit 1 $$;

      -- A zone is given as the instants at which its offset changes until 2100, and the offsets around them.
      create function ordna_utc_offset(instant timestamptz, changes timestamptz[], offsets interval[])
      returns interval language sql stable parallel safe as $$
        select offsets[1 + width_bucket(
          case when instant >= '2100-01-01Z' then ordna_twin_instant(instant) else instant end, changes)] $$;

      create function ordna_count_members(lists jsonb) returns bigint language sql immutable parallel safe
        as $$ select count(distinct member) from jsonb_path_query(lists, '$[*][*]') member $$;

      create function ordna_check_combinations(formed numeric, allowed numeric) returns boolean
      language plpgsql stable parallel safe as $$
      begin
        if formed > allowed then
          raise sqlstate 'OR001' using message = 'The lists have too many combinations';
        end if;
        return true;
      end $$;

      -- A statement that mentions ordna_pieces gets no parallel workers. One that mentions this function may.
      create function ordna_pieces_in_leader(answer text, piece_bytes integer) returns bytea[]
      language plpgsql volatile parallel restricted as $$
      begin
        return ordna_pieces(answer, piece_bytes);
      end $$;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      drop function ordna_pieces_in_leader, ordna_check_combinations, ordna_count_members, ordna_utc_offset,
        ordna_twin_instant`);
  }
}
