import type { MigrationInterface, QueryRunner } from 'typeorm';

interface StoredEvent {
  type: string;
  properties?: { email?: unknown };
}

const PRINCIPALS_PER_READ = 200;

export class FormerAddresses1797000001202 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      alter table identity_records add former_email_keys text[] not null default '{}';
      create index on identity_records using gin (former_email_keys);
    `);
    const edited = (await runner.query(
      `select id from identity_records where type = 'principal' and version > 1`,
    )) as { id: string }[];
    for (let at = 0; at < edited.length; at += PRINCIPALS_PER_READ) {
      const commits = (await runner.query(
        `select stream_id as id, events::text from event_commits
          where stream_type = 'identity' and stream_id = any($1) order by stream_id, version`,
        [edited.slice(at, at + PRINCIPALS_PER_READ).map(({ id }) => id)],
      )) as { id: string; events: string }[];
      for (const [id, history] of Map.groupBy(commits, (commit) => commit.id)) {
        const keys = formerKeys(history.flatMap(({ events }) => JSON.parse(events) as StoredEvent[]));
        if (keys.length === 0) continue;
        await runner.query('update identity_records set former_email_keys = $2 where id = $1', [id, keys]);
      }
    }
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('alter table identity_records drop former_email_keys');
  }
}

/** Folded here as `iam` folds them, since PostgreSQL's `lower` depends on the server's locale. */
function formerKeys(events: StoredEvent[]): string[] {
  const held = events.filter(({ type }) => type === 'PropertiesChanged').map((it) => it.properties?.email);
  const keys = held.flatMap((email, at) =>
    typeof email === 'string' && email && at + 1 < held.length && email !== held[at + 1]
      ? email.trim().normalize('NFKC').toLowerCase().replaceAll('ς', 'σ')
      : [],
  );
  return [...new Set(keys)];
}
