import type { MigrationInterface, QueryRunner } from 'typeorm';

export class ChangeLog1797000002401 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      -- Which nodes changed at which position. A row shares its id with its row of pending_changes. It gets its
      -- sequence only once it has committed, so no row ever turns up before one that a reader has seen.
      create table change_log (
        id bigint primary key,
        position bigint not null,
        tables text[] not null,
        ids json not null,
        size integer not null,
        sequence bigint unique,
        numbered_at timestamptz
      ) with (autovacuum_vacuum_scale_factor = 0.02);
      insert into change_log values (0, 0, '{}', '{}', 0, 0, now());

      -- Rows as they were before a change, which tell whether a reader may have held a node that is now gone.
      -- A null image means that there was no such row. Links are listed whole, both when added and when removed.
      -- The moment is shared by all that was saved together, and grows with each change of one actor.
      create table former_rows (
        change_id bigint not null,
        moment bigint not null,
        table_name text collate "C" not null,
        id uuid not null,
        actor_id uuid,
        image json,
        is_erased boolean not null default false
      );
      alter table former_rows replica identity full;
      create index on former_rows (change_id);
      create index on former_rows (id, moment);
      create index on former_rows (actor_id, moment) where actor_id is not null;

      do $$ begin
        alter table change_log alter ids set compression lz4;
        alter table former_rows alter image set compression lz4;
      exception when feature_not_supported then null;
      end $$;

      -- Adds one row to the log, and returns its moment. Without index_changes, no search index is told. Each former
      -- row is a line with its table, id, actor and image, separated by tabs, which is quicker to read than JSON.
      create function ordna_record_change(
        at_position bigint, at_moment bigint, index_changes json, changed_tables text[], changed_ids json, size integer,
        former text
      ) returns bigint language plpgsql as $$
      declare
        change bigint;
      begin
        if index_changes is null then
          change := nextval(pg_get_serial_sequence('pending_changes', 'id'));
        else
          insert into pending_changes (position, changes, published_at)
          values (at_position, index_changes, clock_timestamp()) returning id into change;
        end if;
        at_moment := coalesce(at_moment, change);
        insert into change_log values (change, at_position, changed_tables, changed_ids, size);
        if former <> '' then
          insert into former_rows
          select change, at_moment, cells[1], cells[2]::uuid, cells[3]::uuid, cells[4]::json
            from (select string_to_array(unnest(string_to_array(former, chr(10))), chr(9), '') as cells offset 0) given;
        end if;
        perform pg_notify('ordna_changes', '');
        return at_moment;
      end $$;

      -- Gives the next sequences to committed rows, up to a total size, and returns those rows. Its commit does not
      -- wait for the disk: after a crash the rows are numbered again, with another time.
      create function ordna_number_changes(max_size integer, out numbered json, out has_more boolean, out head bigint)
      language plpgsql as $$
      begin
        -- Nulls come first in this order, so it is one look at the index whatever the statistics say.
        has_more := (select sequence is null from change_log order by sequence desc limit 1);
        if has_more then
          perform pg_advisory_xact_lock(hashtext('ordna.change-log')), set_config('synchronous_commit', 'off', true);
          with waiting as (
            select id, row_number() over (order by id) as place, sum(size) over (order by id) - size as size_before
              from (select id, size from change_log where sequence is null order by id + 0 limit 1000) oldest
          ), updated as (
            update change_log set sequence = (select max(sequence) from change_log) + place, numbered_at = clock_timestamp()
              from waiting where change_log.id = waiting.id and size_before < max_size
            returning change_log.*
          )
          select json_agg(json_build_object(
                   'id', id::text, 'sequence', sequence, 'position', position::text, 'size', size, 'ids', ids)
                   order by sequence),
                 count(*) = 1000 or count(*) < (select count(*) from waiting)
            into numbered, has_more from updated;
        end if;
        head := (select max(sequence) from change_log);
      end $$;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(
      'drop function ordna_record_change, ordna_number_changes; drop table change_log, former_rows',
    );
  }
}
