import { isOrdnaError, retrying, type OrdnaClient, type RetryOptions } from '#client';
import { Settings } from '#settings';
import type { CommonOptions } from '../command-line/common-options.js';
import { WholeNodes } from '../graph/whole-nodes.js';
import { keepHeapLean } from '../lean-heap.js';
import { note, printError, warn } from '../output/print.js';
import { Progress } from '../output/progress.js';
import { counted, messageOf } from '../output/wording.js';
import { connect } from '../sessions/connect.js';
import { Findings } from './findings.js';
import type { ReadOrder } from './grouping/imported-order.js';
import { describeBadRow, printJsonResult, printMapping, printResult } from './import-report.js';
import type { ImportOptions } from './options.js';
import { readOrderFile, type OrderFile } from './order-file.js';
import { BatchWriter } from './sending/batch-writer.js';
import type { Reporting } from './sending/outcome.js';
import { Tally } from './tally.js';
import { storedOrderSelection } from './updating/stored-orders.js';
import { Updater } from './updating/updater.js';
import { Uploader } from './uploader.js';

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
  const reading = new Progress('Reading', 'rows');
  const onRows = (count: number) => reading.update(count);
  const file = await readOrderFile(path, {
    options: flags,
    findings,
    maxLines: limits.orderLines,
    onRows,
  }).finally(() => reading.end());
  try {
    if (!flags.json) printMapping(file);
    if (client) await upload(file, tally, findings, client, limits.requestBytes, flags);
    else for (const read of readableOrders(file, tally)) tally.count(read, 'created');
  } finally {
    file.close();
  }

  if (file.rowCount === 0 && findings.badRowCount === 0)
    findings.warn('NO_ROWS', 'The file has a header, but no order lines.');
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

async function upload(
  file: OrderFile,
  tally: Tally,
  findings: Findings,
  client: OrdnaClient,
  requestBytes: number,
  { update: isUpdate, dryRun: isDryRun = false }: ImportFlags,
): Promise<void> {
  const progress = new Progress(isDryRun ? 'Comparing' : 'Importing', 'rows');
  let isRetrying = false;
  const retry: RetryOptions = {
    onRetry({ message }) {
      if (!isRetrying) warn(`${message}. Trying again for up to a minute.`);
      isRetrying = true;
    },
  };
  const onOutcome: Reporting['onOutcome'] = (read, outcome) => {
    isRetrying = false;
    tally.count(read, outcome);
    progress.update(tally.settledRows, file.rowCount);
  };
  const shared = { findings, onOutcome, writer: new BatchWriter(client, retry, requestBytes) };
  let updater: Updater | undefined;
  if (isUpdate) {
    const meta = await retrying(() => client.graph.meta(), retry);
    const reader = new WholeNodes(client, meta, retry);
    const selection = storedOrderSelection(meta);
    updater = new Updater({ ...shared, reader, selection, mapping: file.table.mapping });
  }
  const uploader = new Uploader({ ...shared, client, retry, updater, isDryRun });
  try {
    progress.update(0, file.rowCount);
    for (const read of readableOrders(file, tally)) await uploader.add(read);
    await uploader.finish();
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

function* readableOrders(file: OrderFile, tally: Tally): Generator<ReadOrder> {
  for (const { read, rowCount } of file.orders()) {
    if (read) yield read;
    else tally.countUnreadable(rowCount);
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
