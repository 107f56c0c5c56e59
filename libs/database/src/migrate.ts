import { readdirSync } from 'node:fs';
import type { MigrationInterface } from 'typeorm';
import { Connection, type ConnectionOptions } from './connection.js';
import { lock } from './locks.js';
import { chooseCaseRules } from './requirements.js';
import type { Sql } from './sql.js';

type MigrationClass = new () => MigrationInterface;

const FOLDER = new URL('./migrations/', import.meta.url);

/** Runs pending migrations under a lock in the transaction `sql`, so replicas that start together take turns. */
export async function migrate(sql: Sql, options: ConnectionOptions): Promise<void> {
  const migrations = await loadMigrations();
  await sql.query('set local lock_timeout = 0');
  await lock(sql, 'migrations');
  const [ledger] = await sql.query(`select to_regclass('migrations') is not null as exists`);
  const applied = ledger?.exists ? await sql.query<{ name: string }>('select name from migrations') : [];
  const isDue = ({ name }: MigrationClass) => !applied.some((row) => row.name === name);
  if (migrations.some(isDue)) await runMigrations(options, migrations);
  await chooseCaseRules(sql);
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
