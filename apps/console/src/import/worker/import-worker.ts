// Runs the command line's importer away from the page, which stays responsive. Each worker runs one job.
import './buffer-global.js';
import { numberText, OrdnaClient } from '#client';
import {
  builtInLayouts,
  columnUsesOf,
  countOrders,
  Findings,
  FIXED_TARGETS,
  formatOf,
  mappingOf,
  readOrderFile,
  runImport,
  storedBlob,
  Tally,
  warnIfEmpty,
  type ColumnUse,
  type Mapping,
  type OrderFile,
} from '#importer';
import { DEFAULT_LIMITS } from '#settings';
import { messageOf } from '#wording';
import type { FromWorker, Job, Progress, Report, ToWorker } from '../messages.js';
import { browserHost } from './browser-host.js';

const PREVIEWED_ORDERS = 5;
const PROGRESS_MS = 100;

const tell = (message: FromWorker) => postMessage(message);
const stop = new AbortController();
const waitingForToken: ((token: string | undefined) => void)[] = [];
let progressAt = 0;

addEventListener('message', ({ data }: MessageEvent<ToWorker>) => {
  if (data.type === 'start') void run(data.job);
  else if (data.type === 'stop') stop.abort();
  else waitingForToken.shift()?.(data.token);
});

function tellProgress(progress: Progress): void {
  if (!progress.trouble && performance.now() < progressAt) return;
  progressAt = performance.now() + PROGRESS_MS;
  tell({ type: 'progress', progress });
}

/** Only the page can reach the session, and renew it. */
async function fetchAsViewer(url: string, init: RequestInit): Promise<Response> {
  async function send(isRefused: boolean) {
    const token = await new Promise<string | undefined>((resolve) => {
      waitingForToken.push(resolve);
      tell({ type: 'needsToken', isRefused });
    });
    const headers = new Headers(init.headers);
    if (token) headers.set('authorization', `Bearer ${token}`);
    return fetch(url, { ...init, headers });
  }
  const response = await send(false);
  return response.status === 401 ? send(true) : response;
}

function tellColumns({ headers, layout }: Mapping, uses: ColumnUse[]): void {
  const layouts = builtInLayouts(browserHost).map(({ name, title = name }) => ({ name, title }));
  tell({
    type: 'columns',
    columns: {
      headers,
      uses,
      layout: layout && (layout.title ?? layout.name),
      layouts,
      targets: FIXED_TARGETS,
    },
  });
}

async function run({ file: blob, options, isUpdate, isDryRun, url }: Job): Promise<void> {
  const client = new OrdnaClient({ url, fetch: fetchAsViewer });
  const findings = new Findings();
  const tally = new Tally(PREVIEWED_ORDERS);
  let file: OrderFile | undefined;
  let error: string | undefined;
  try {
    file = await readOrderFile(storedBlob(blob), {
      host: browserHost,
      options,
      findings,
      maxLines: DEFAULT_LIMITS.orderLines,
      onRows: (done) => tellProgress({ done }),
      onMapping: (mapping) =>
        tellColumns(
          mapping,
          columnUsesOf(mapping, () => true),
        ),
    });
    tellColumns(file.table.mapping, mappingOf(file));
    const total = file.rowCount;
    if (isDryRun && !isUpdate) countOrders(file, tally);
    else {
      await runImport(file, {
        ...{ client, name: blob.name, tally, findings, isUpdate, isDryRun, stop: stop.signal },
        requestBytes: DEFAULT_LIMITS.requestBytes,
        onProgress: () => tellProgress({ done: tally.settledRows, total }),
        onRetry: ({ message }) => tellProgress({ done: tally.settledRows, total, trouble: message }),
      });
    }
    warnIfEmpty(file, findings);
  } catch (cause) {
    error = messageOf(cause);
  }
  tell({ type: 'ended', report: file && reportOf(file, tally, findings), error, position: client.position });
}

function reportOf(file: OrderFile, tally: Tally, { warnings, badRows, badRowCount }: Findings): Report {
  return {
    format: formatOf(file),
    rowCount: file.rowCount,
    orders: tally.orders,
    lineCount: tally.writtenLines,
    totals: Object.entries(tally.totals).map(([currency, sum]) => [currency, numberText(sum)]),
    preview: tally.preview.map(({ order, total }) => ({
      number: order.orderNumber,
      createdAt: order.createdAt,
      name: order.invoiceAddress?.name ?? order.deliveries[0]?.address?.name ?? order.customerNumber,
      lineCount: order.orderLines.length,
      total: total.toFixed(),
      currency: order.currencyCode,
    })),
    warnings: warnings.map(({ message }) => message),
    badRows,
    badRowCount,
  };
}
