import { isOrdnaError, retrying, type OrdnaClient } from '#client';
import {
  countOrders,
  Findings,
  readOrderFile,
  reportUnreadable,
  runImport,
  Tally,
  warnIfEmpty,
  type ImportOptions,
  type ImportRun,
  type OrderFile,
} from '#importer';
import { Settings } from '#settings';
import { counted, messageOf } from '#wording';
import { basename } from 'node:path';
import type { CommonOptions } from '../command-line/common-options.js';
import { keepHeapLean } from '../lean-heap.js';
import { note, printError, warn } from '../output/print.js';
import { Progress } from '../output/progress.js';
import { connect } from '../sessions/connect.js';
import { diskHost, storedAt } from './disk-host.js';
import { describeBadRow, printJsonResult, printMapping, printResult } from './import-report.js';

export interface ImportFlags extends ImportOptions, CommonOptions {
  dryRun?: boolean;
  update?: boolean;
  preview: number;
  wait?: boolean;
}

/** Long enough for a small file to be searchable when the command ends. */
const BRIEF_WAIT_MS = 3000;

export async function importOrders(path: string, flags: ImportFlags): Promise<void> {
  keepHeapLean();
  const started = performance.now();
  const { limits } = new Settings(process.env);
  const { dryRun: isDryRun = false, update: isUpdate = false } = flags;
  const client = isDryRun && !isUpdate ? undefined : connect(flags);
  if (client) await checkConnection(client);

  const findings = new Findings((row) => printError(describeBadRow(row)));
  const tally = new Tally(isDryRun ? flags.preview : 0);
  const name = path === '-' ? 'standard input' : basename(path);
  const reading = new Progress('Reading', 'rows');
  const onRows = (count: number) => reading.update(count);
  const file = await readOrderFile(await storedAt(path), {
    host: diskHost,
    options: flags,
    findings,
    maxLines: limits.orderLines,
    onRows,
  })
    .finally(() => reading.end())
    .catch(async (error: unknown) => {
      if (client && !isDryRun) await reportUnreadable({ client, name, tally, findings });
      throw error;
    });
  try {
    if (!flags.json) printMapping(file);

    const { requestBytes } = limits;
    if (client) await upload(file, { client, name, tally, findings, requestBytes, isUpdate, isDryRun });
    else countOrders(file, tally);
  } finally {
    file.close();
  }

  warnIfEmpty(file, findings);
  const result = { file, tally, findings, isDryRun, isUpdate, seconds: (performance.now() - started) / 1000 };
  if (flags.json) printJsonResult(result, client?.position);
  else printResult(result);
  if (findings.badRowCount > 0) process.exitCode = 1;
  if (client && !isDryRun && tally.written > 0) await awaitSearch(client, flags.wait ?? false);
}

/** Fails on a wrong URL or token before the long read. A 503 passes, since the upload retries those. */
async function checkConnection(client: OrdnaClient): Promise<void> {
  await client.auth.me().catch((error: unknown) => {
    if (!isOrdnaError(error) || error.status !== 503) throw error;
  });
}

async function upload(file: OrderFile, run: Omit<ImportRun, 'onProgress' | 'onRetry'>): Promise<void> {
  const { tally } = run;
  const progress = new Progress(run.isDryRun ? 'Comparing' : 'Importing', 'rows');
  let isRetrying = false;
  try {
    progress.update(0, file.rowCount);
    await runImport(file, {
      ...run,
      onProgress() {
        isRetrying = false;
        progress.update(tally.settledRows, file.rowCount);
      },
      onRetry({ message }) {
        if (!isRetrying) warn(`${message}. Trying again for up to a minute.`);
        isRetrying = true;
      },
    });
  } catch (cause) {
    const advice = 'Run the same command again to go on; it adds no duplicates.';
    throw new Error(
      `${messageOf(cause)}\nStopped after importing ${counted(tally.written, 'order')}. ${advice}`,
      { cause },
    );
  } finally {
    progress.end();
  }
}

/** The client sends its last write's position, so any search answers only once that write is indexed. */
async function awaitSearch(client: OrdnaClient, isPatient: boolean): Promise<void> {
  const signal = isPatient ? undefined : AbortSignal.timeout(BRIEF_WAIT_MS);
  const search = () =>
    client.graph.page({ edge: 'orders', phrase: 'ordna', phraseFields: '*', limit: 1 }, { signal });
  try {
    if (isPatient) note('Waiting until the orders are searchable…');
    await (isPatient ? retrying(search, { patienceMs: Infinity }) : search());
  } catch (error) {
    if (isPatient) throw error;
    if (signal?.aborted) note('Search is still catching up. Follow it with: ordna signals graph -w');
  }
}
