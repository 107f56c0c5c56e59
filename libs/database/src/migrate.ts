import { readdirSync } from 'node:fs';
import type { MigrationInterface } from 'typeorm';
import { Connection, type ConnectionOptions } from './connection.js';
import type { Database } from './database.js';
import { lock } from './locks.js';
import { chooseCaseRules } from './requirements.js';

type MigrationClass = new () => MigrationInterface;

const FOLDER = new URL('./migrations/', import.meta.url);

/** Runs the migrations that are due. Of replicas that start together, one does and the others wait. */
export async function migrate(database: Database): Promise<void> {
  const migrations = await loadMigrations();
  await database.transaction(async (sql) => {
    await sql.query('set local lock_timeout = 0');
    await lock(sql, 'migrations');
    const [ledger] = await sql.query(`select to_regclass('migrations') is not null as exists`);
    const applied = ledger?.exists
      ? await database.query<{ name: string }>('select name from migrations')
      : [];
    const isDue = ({ name }: MigrationClass) => !applied.some((row) => row.name === name);
    if (migrations.some(isDue)) await runMigrations(database.options, migrations);
    await chooseCaseRules(sql);
  });
}

async function runMigrations({ url, applicationName }: ConnectionOptions, migrations: MigrationClass[]) {
  // Loaded only now, since most starts have nothing to migrate.
  const { DataSource } = await import('typeorm');
  const extra = { Client: Connection, url, applicationName };
  const source = await new DataSource({ type: 'postgres', migrations, poolSize: 2, extra }).initialize();
  try {
    await source.runMigrations({ transaction: 'all' });
  } finally {
    await source.destroy();
  }
}

/** Each file exports one class, whose name ends in the timestamp that orders it. */
async function loadMigrations(): Promise<MigrationClass[]> {
  const classes: MigrationClass[] = [];
  for (const file of readdirSync(FOLDER).filter((name) => /^\d+-[a-z-]+\.[jt]s$/.test(name))) {
    classes.push(...Object.values((await import(`./migrations/${file}`)) as Record<string, MigrationClass>));
  }
  return classes;
}
