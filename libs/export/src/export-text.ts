import type { Connection, GraphMeta } from '#contracts';
import { csvLine } from '#csv';
import type { JsonObject } from '#json';
import { headersOf, levelOf, rowsOf } from './csv-rows.js';
import type { Selection } from './whole-nodes.js';

export interface ExportSettings {
  meta: GraphMeta;
  selection: Selection;
  format: 'csv' | 'jsonl';
  onProgress: (written: number, total: number) => void;
}

/** Without a byte-order mark, Excel reads CSV in the system's legacy code page. */
const BYTE_ORDER_MARK = '\ufeff';
const PIECE_CHARACTERS = 256 * 1024;

/** The text of an export's file, in pieces. */
export async function* exportText(
  pages: AsyncIterable<Pick<Connection<JsonObject>, 'nodes' | 'totalCount'>>,
  { meta, selection, format, onProgress }: ExportSettings,
): AsyncGenerator<string> {
  const level = format === 'csv' ? levelOf(selection, meta) : undefined;
  const linesOf = (each: JsonObject) =>
    level ? rowsOf(level, each).map(csvLine) : [`${JSON.stringify(each)}\n`];
  let text = level ? BYTE_ORDER_MARK + csvLine(headersOf(level)) : '';
  let [written, total] = [0, 0];
  for await (const { nodes, totalCount = total } of pages) {
    for (const line of nodes.values().flatMap(linesOf)) {
      if ((text += line).length < PIECE_CHARACTERS) continue;
      yield text;
      text = '';
    }
    [written, total] = [written + nodes.length, totalCount];
    onProgress(written, Math.max(total, written));
  }
  if (text !== '') yield text;
}
