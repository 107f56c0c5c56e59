import type { OrdnaClient, Signal } from '#client';
import { formatCount, formatDuration } from '#wording';
import type { CommonOptions } from '../command-line/common-options.js';
import { canRedraw, liveArea } from '../output/live-area.js';
import { note, print, printTable, report, styled, warn } from '../output/print.js';
import { progressBar } from '../output/progress.js';
import { safeLine } from '../output/safe-text.js';
import { tableLines } from '../output/table.js';
import { connect } from '../sessions/connect.js';

export interface SignalsFlags extends CommonOptions {
  watch?: boolean;
}

/** Gets each change; `signal` is missing where the key was removed. */
type View = (key: string, signal?: Signal) => void;

const HEADINGS = ['KEY', 'SEVERITY', 'PROGRESS', 'MESSAGE'];
const COLOURS = { information: 'green', warning: 'yellow', error: 'red' } as const;
const AT_REST: unknown[] = ['idle', 'valid', 'done', 'failed'];
const REDRAW_MS = 50;

export async function signals(prefix: string | undefined, flags: SignalsFlags): Promise<void> {
  const client = connect(flags);
  // List even with --watch, so that a wrong URL fails at once instead of being retried for ever.
  const current = await client.signals.list(prefix);
  if (flags.watch)
    return watch(client, prefix, flags.json ? jsonView : canRedraw(process.stdout) ? liveView() : logView());
  report(flags, { signals: current }, () =>
    current.length > 0 ? printTable(HEADINGS, rowsOf(current)) : print('There are no signals.'),
  );
}

async function watch(client: OrdnaClient, prefix: string | undefined, view: View): Promise<void> {
  const stop = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => stop.abort());
  let isConnected = true;
  for await (const event of client.signals.watch(prefix, stop)) {
    if (event.type === 'signal') view(event.signal.key, event.signal);
    else if (event.type === 'removed') view(event.key);
    else if (event.type === 'disconnected' && isConnected) warn(`${event.error.message}. Reconnecting…`);
    else if (event.type === 'connected' && !isConnected) note('Connected again.');
    isConnected = event.type !== 'disconnected';
  }
}

const jsonView: View = (key, signal) => print(JSON.stringify(signal ?? { key, removed: true }));

function logView(): View {
  const shown = new Map<string, string>();
  return (key, signal) => {
    const text = signal
      ? [signal.severity, progressOf(signal), signal.message].filter(Boolean).join('  ')
      : 'removed';
    if (shown.get(key) !== text)
      print(safeLine(`${signal?.updatedAt ?? new Date().toISOString()}  ${key}  ${text}`));
    if (signal) shown.set(key, text);
    else shown.delete(key);
  };
}

function liveView(): View {
  const current = new Map<string, Signal>();
  let timer: NodeJS.Timeout | undefined;
  const drawSoon = () => {
    timer ??= setTimeout(() => {
      timer = undefined;
      liveArea.draw(process.stdout, tableLines(HEADINGS, rowsOf([...current.values()])));
    }, REDRAW_MS);
  };
  drawSoon();
  return (key, signal) => {
    if (signal) current.set(key, signal);
    else current.delete(key);
    drawSoon();
  };
}

function rowsOf(all: Signal[]): unknown[][] {
  return all
    .toSorted((a, b) => a.key.localeCompare(b.key, 'en'))
    .map((signal) => [
      signal.key,
      styled(COLOURS[signal.severity], signal.severity),
      progressOf(signal),
      signal.message,
    ]);
}

function progressOf({ properties: { state, done, total, etaSeconds } }: Signal): string {
  const name = typeof state === 'string' ? state : '';
  if (typeof done !== 'number' || typeof total !== 'number' || AT_REST.includes(state)) return name;
  const left = typeof etaSeconds === 'number' ? ` ${formatDuration(etaSeconds)} left` : '';
  return `${name} ${progressBar(done, total)} ${formatCount(done)}/${formatCount(total)}${left}`.trim();
}
