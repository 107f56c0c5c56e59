import type { CommonOptions } from '../command-line/common-options.js';

export interface ExportFlags extends CommonOptions {
  phrase?: string;
  forgiving?: boolean;
  phraseFields?: string[];
  filter?: string;
  fields?: string[];
  format?: 'csv' | 'jsonl';
  output?: string;
  follow?: boolean;
  cursorFile?: string;
}
