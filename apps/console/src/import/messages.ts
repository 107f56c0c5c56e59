// What the import page and its worker say to each other.
import type { BadRow, ColumnUse, ImportOptions, Tally } from '#importer';

export interface Job {
  file: File;
  options: ImportOptions;
  isUpdate: boolean;
  isDryRun: boolean;
  url: string;
}

/** What the file's columns are taken for. It is known even where reading then fails. */
export interface Columns {
  headers: string[];
  uses: ColumnUse[];
  layout: string | undefined;
  /** What can be chosen. */
  layouts: { name: string; title: string }[];
  targets: string[];
}

export interface Report {
  format: string;
  rowCount: number;
  orders: Tally['orders'];
  lineCount: number;
  /** By currency. As text, since an exact number does not survive the way from the worker. */
  totals: [string, string][];
  preview: {
    number: string;
    createdAt?: string;
    name?: string | null;
    lineCount: number;
    total: string;
    currency: string;
  }[];
  warnings: string[];
  badRows: BadRow[];
  badRowCount: number;
}

export interface Progress {
  done: number;
  /** Unknown while the file is being read. */
  total?: number;
  /** Why the server cannot be reached at present. */
  trouble?: string;
}

export type ToWorker =
  { type: 'start'; job: Job } | { type: 'stop' } | { type: 'token'; token: string | undefined };

export type FromWorker =
  | { type: 'columns'; columns: Columns }
  | { type: 'progress'; progress: Progress }
  | { type: 'needsToken'; isRefused: boolean }
  | { type: 'ended'; report?: Report; error?: string; position?: string };
