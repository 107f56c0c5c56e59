import { retrying, type OrdnaClient, type RetryOptions } from '#client';
import { WholeNodes } from '#export';
import type { Findings } from './findings.js';
import type { ReadOrder } from './grouping/imported-order.js';
import { ImportSignal } from './import-signal.js';
import type { OrderFile } from './order-file.js';
import { BatchWriter } from './sending/batch-writer.js';
import type { Reporting } from './sending/outcome.js';
import type { Tally } from './tally.js';
import { storedOrderSelection } from './updating/stored-orders.js';
import { Updater } from './updating/updater.js';
import { Uploader } from './uploader.js';

export interface ImportRun {
  client: OrdnaClient;
  /** The file's name, for the signal. */
  name: string;
  tally: Tally;
  findings: Findings;
  requestBytes: number;
  isUpdate: boolean;
  /** Only compares the file with the store. */
  isDryRun: boolean;
  /** Ends the import early, once the orders that are on their way have been stored. */
  stop?: AbortSignal;
  onProgress: () => void;
  onRetry: RetryOptions['onRetry'];
}

/** Counts the file's orders as if the store were empty. */
export function countOrders(file: OrderFile, tally: Tally): void {
  for (const read of readableOrders(file, tally)) tally.count(read, 'created');
}

export async function runImport(file: OrderFile, run: ImportRun): Promise<void> {
  if (run.isDryRun) return upload(file, run);
  const signal = new ImportSignal(run.client, { ...run, file: run.name, total: file.rowCount });
  try {
    await upload(file, run);
  } catch (error) {
    await signal.end('failed', error);
    throw error;
  }
  await signal.end(run.stop?.aborted ? 'cancelled' : 'succeeded');
}

/** The cause is left out of the signal, since it may quote the file. */
export function reportUnreadable(
  run: Pick<ImportRun, 'client' | 'name' | 'tally' | 'findings'>,
): Promise<void> {
  return new ImportSignal(run.client, { ...run, file: run.name, total: 0 }).end(
    'failed',
    'The file could not be read',
  );
}

async function upload(file: OrderFile, run: ImportRun): Promise<void> {
  const { client, tally, findings, isDryRun } = run;
  const retry = { onRetry: run.onRetry };
  const onOutcome: Reporting['onOutcome'] = (read, outcome) => {
    tally.count(read, outcome);
    run.onProgress();
  };
  const shared = { findings, onOutcome, writer: new BatchWriter(client, retry, run.requestBytes) };
  let updater: Updater | undefined;
  if (run.isUpdate) {
    const meta = await retrying(() => client.graph.meta(), retry);
    const reader = new WholeNodes(client, meta, retry);
    updater = new Updater({
      ...shared,
      reader,
      selection: storedOrderSelection(meta),
      mapping: file.table.mapping,
    });
  }
  const uploader = new Uploader({ ...shared, client, retry, updater, isDryRun });
  for (const read of readableOrders(file, tally)) {
    if (run.stop?.aborted) break;
    await uploader.add(read);
  }
  await uploader.finish();
}

function* readableOrders(file: OrderFile, tally: Tally): Generator<ReadOrder> {
  for (const { read, rowCount } of file.orders()) {
    if (read) yield read;
    else tally.countUnreadable(rowCount);
  }
}
