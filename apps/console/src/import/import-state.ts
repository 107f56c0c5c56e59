// The tab's one import. It lives outside React, so that it goes on while the user looks at other pages.
import type { ImportOptions } from '#importer';
import { useSyncExternalStore } from 'react';
import { sessionStatus, watchSession } from '../session/client.js';
import type { Columns, Progress, Report } from './messages.js';
import { startWorker, type RunningJob } from './start-worker.js';

export interface Settings {
  options: ImportOptions;
  isUpdate: boolean;
}

export interface ImportState extends Settings {
  file: File;
  stage: 'checking' | 'checked' | 'importing' | 'imported';
  isStopped?: boolean;
  columns?: Columns;
  progress?: Progress;
  report?: Report;
  error?: string;
}

let state: ImportState | undefined;
let running: RunningJob | undefined;
const listeners = new Set<() => void>();

function become(next: ImportState | undefined): void {
  state = next;
  for (const listener of listeners) listener();
}

function start(next: ImportState): void {
  running?.kill();
  const { file, options, isUpdate, stage } = next;
  const isDryRun = stage === 'checking';
  become({ ...next, progress: undefined, error: undefined, isStopped: false });
  running = startWorker({ file, options, isUpdate, isDryRun }, (message) => {
    if (message.type !== 'ended') return become({ ...state!, ...message });
    become({
      ...state!,
      stage: isDryRun ? 'checked' : 'imported',
      report: message.report,
      error: message.error,
    });
  });
}

export const chooseFile = (file: File) => start({ file, stage: 'checking', options: {}, isUpdate: false });
export const changeSettings = (settings: Partial<Settings>) =>
  start({ ...state!, ...settings, stage: 'checking' });
export const startImport = () => start({ ...state!, stage: 'importing', report: undefined });

export function stopImport(): void {
  running?.stop();
  become({ ...state!, isStopped: true });
}

export function forgetFile(): void {
  running?.kill();
  become(undefined);
}

function watch(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export const useImport = () => useSyncExternalStore(watch, () => state);

watchSession(() => sessionStatus() !== 'signedIn' && forgetFile());
addEventListener('beforeunload', (event) => state?.stage === 'importing' && event.preventDefault());
