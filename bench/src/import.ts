import { chmod, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Installation } from './installation.js';
import type { Run } from './report.js';
import { runCli } from './run-cli.js';
import { secondsOf } from './timing.js';

const TABLES = ['orders', 'deliveries', 'order_lines'];

export const importFile = (installation: Installation, file: string, checkout?: string) =>
  runCli(installation, ['import', 'orders', file, '--currency', 'GBP'], checkout);

/** The indexer runs beside the import, as it does for a user. The baseline has the machine to itself. */
export async function measureImport(installation: Installation, file: string, run: Run): Promise<void> {
  const { seconds: importing, megabytes } = await importFile(installation, file);
  const catchingUp = await secondsOf(() => installation.indexesCaughtUp());

  run.add({ work: 'Import; COPY', unit: 's', ordna: importing, other: await secondsToCopy(installation) });
  run.add({ work: 'Import, until all is searchable', unit: 's', ordna: importing + catchingUp });
  run.add({ work: 'Peak memory, importer', unit: 'MB', ordna: megabytes });
  await installation.settle();
}

/** Copies the imported rows into empty tables with the same columns and indexes. */
async function secondsToCopy({ ordna: { database } }: Installation): Promise<number> {
  const folder = await mkdtemp(join(tmpdir(), 'ordna-copy-'));
  // The server, which may run under another account, writes and reads these files.
  await chmod(folder, 0o733);
  let seconds = 0;
  try {
    for (const table of TABLES) {
      const file = join(folder, table);
      await database.query(`copy ${table} to '${file}'`);
      await database.query(`create table copied (like ${table} including all)`);
      seconds += await secondsOf(() => database.query(`copy copied from '${file}'`));
      await database.query('drop table copied');
    }
  } finally {
    await rm(folder, { recursive: true });
  }
  return seconds;
}
