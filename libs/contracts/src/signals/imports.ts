/** An import reports the signal with this prefix, followed by the name of its file. */
export const IMPORT_SIGNAL_PREFIX = 'imports/';

export type ImportSignalProperties = {
  file: string;
  state: 'running' | 'succeeded' | 'failed' | 'cancelled';
  /** In rows of the file. */
  done: number;
  total: number;
  created: number;
  updated: number;
  skipped: number;
  rejected: number;
  badRows: number;
  error: string | null;
};
