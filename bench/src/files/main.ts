import { Command, Option } from 'commander';
import { rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Installation } from '../installation.js';
import { Report } from '../report.js';
import { runCli, THIS_CHECKOUT } from '../run-cli.js';
import { median } from '../timing.js';
import { writeJsonArray, writeWorkbook } from './large-files.js';

const PARTS = { retail: measureRetail, sync: measureSync, large: measureLargeFiles };
const ROUNDS = 5;

const options = new Command('npm run bench:files --')
  .description('Measures imports and exports, on servers that it starts on loopback.')
  .option('--data <file>', 'the Online Retail orders, as gzipped CSV', '../shared/data/online-retail.csv.gz')
  .option('--baseline <checkout>', 'a built checkout of another commit, whose import is measured in turn')
  .addOption(new Option('--only <parts...>').choices(Object.keys(PARTS)))
  .parse()
  .opts<{ data: string; baseline?: string; only?: (keyof typeof PARTS)[] }>();

const report = new Report();
const run = report.run('postgres', '1');
const importRetail = ['import', 'orders', options.data, '--currency', 'GBP'];

async function onEmptyStore<Result>(
  work: (installation: Installation) => Promise<Result>,
  checkout = THIS_CHECKOUT,
) {
  const own = (await import(join(checkout, 'dist/bench/src/installation.js'))) as {
    Installation: typeof Installation;
  };
  const installation = await own.Installation.start('postgres');
  return work(installation).finally(() => installation.stop());
}

/** The two checkouts alternate in going first, since the machine's speed drifts. */
async function measureRetail(): Promise<void> {
  const checkouts = [THIS_CHECKOUT, ...(options.baseline ? [resolve(options.baseline)] : [])];
  const times = checkouts.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [at, checkout] of round % 2 ? [...checkouts.entries()].reverse() : checkouts.entries()) {
      const { seconds } = await onEmptyStore(
        (installation) => runCli(installation, importRetail, checkout),
        checkout,
      );
      times[at]!.push(seconds);
      console.error(`${checkout}: ${seconds.toFixed(1)} s`);
    }
  }
  const [ordna, other] = times.map(median);
  run.add({ work: 'Retail import; the baseline', unit: 's', ordna: ordna!, other });
}

function measureSync(): Promise<void> {
  return onEmptyStore(async (installation) => {
    const first = await runCli(installation, importRetail);
    await installation.indexesCaughtUp();
    await installation.settle();
    const commands = {
      'Update that changes nothing': [...importRetail, '--update'],
      'Export as CSV': ['export', 'orders', '-o', join(installation.folder, 'orders.csv')],
    };
    for (const [work, args] of Object.entries(commands)) {
      const { seconds, megabytes } = await runCli(installation, args);
      run.add({ work: `${work}; the first import`, unit: 's', ordna: seconds, other: first.seconds });
      run.add({
        work: `${work}, peak memory; the first import`,
        unit: 'MB',
        ordna: megabytes,
        other: first.megabytes,
      });
    }
  });
}

/** Imports each file and a tenth of it: equal peaks show that memory does not grow with the file. */
async function measureLargeFiles(): Promise<void> {
  const files = {
    'Workbook of 500,000 rows': [writeWorkbook, 500_000],
    'JSON array of 500 MB': [writeJsonArray, 500],
  } as const;
  for (const [work, [write, size]] of Object.entries(files)) {
    const measure = (share: number) =>
      onEmptyStore(async (installation) => {
        const path = join(installation.folder, 'orders');
        write(path, size * share);
        return runCli(installation, ['import', 'orders', path, '--currency', 'EUR']).finally(() => rm(path));
      });
    const [tenth, whole] = [await measure(0.1), await measure(1)];
    run.add({ work: `${work}; a tenth of it`, unit: 's', ordna: whole.seconds, other: tenth.seconds });
    run.add({
      work: `${work}, peak memory; a tenth of it`,
      unit: 'MB',
      ordna: whole.megabytes,
      other: tenth.megabytes,
    });
  }
}

for (const part of options.only ?? (Object.keys(PARTS) as (keyof typeof PARTS)[])) await PARTS[part]();
console.log(report.toMarkdown());
