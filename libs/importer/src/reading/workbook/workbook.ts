import type { Scratch } from '../../host.js';
import type { GridRecord } from '../table.js';
import type { Archive } from './archive.js';
import { CellText } from './cell-text.js';
import { plainNumber, styledNumber, styleOf, type NumberStyle } from './number-cells.js';
import { SharedStrings } from './shared-strings.js';

export interface Sheet {
  name: string;
  path: string;
  isHidden: boolean;
}

const MAX_COLUMNS = 16_384;
const MAX_STYLES = 1_000_000;
const MAX_ROW_LENGTH = 32 * 1024 * 1024;

/** The sheets of an .xlsx file, each read row by row. */
export class Workbook {
  readonly sheets: Sheet[] = [];
  private readonly strings: SharedStrings;
  private readonly styles: NumberStyle[] = [];
  private epoch = Date.UTC(1899, 11, 30);

  constructor(
    private readonly archive: Archive,
    scratch: Scratch,
  ) {
    this.strings = new SharedStrings(scratch);
  }

  async load(): Promise<void> {
    const { archive } = this;
    const path = (await this.relationsOf('')).find(({ type }) => type === 'officeDocument')?.path;
    if (!path?.endsWith('.xml') || /^(word|ppt)\//.test(path)) {
      throw new Error(
        'The file is a zip archive or a spreadsheet, but no .xlsx workbook. Unpack it, or save it as .xlsx.',
      );
    }
    const relations = await this.relationsOf(path);
    await archive.read(path, {
      open: (name, attributes) => {
        if (name === 'workbookPr' && /^(1|true)$/.test(attributes.date1904 ?? ''))
          this.epoch = Date.UTC(1904, 0, 1);
        if (name !== 'sheet') return;
        const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
        const relation = relations.find((each) => each.id === id && each.type === 'worksheet');
        const isHidden = (attributes.state ?? 'visible') !== 'visible';
        if (relation) this.sheets.push({ name: attributes.name ?? '', path: relation.path, isHidden });
      },
    });
    for (const relation of relations.filter((each) => archive.has(each.path))) {
      if (relation.type === 'styles') await this.loadStyles(relation.path);
      if (relation.type === 'sharedStrings') await this.strings.load(archive, relation.path);
    }
  }

  /** A record's line is its row in the sheet. */
  async *records({ path }: Sheet): AsyncGenerator<GridRecord[]> {
    const finished: GridRecord[] = [];
    const value = new CellText();
    let row = { line: 0, cells: [] as string[], numbers: [] as number[] };
    let cell = { at: -1, type: 'n', style: 0 };
    let rowLength = 0;
    const walk = this.archive.walk(path, {
      open(name, { r, t = 'n', s }) {
        if (name === 'row') {
          row = { line: Number(r) || row.line + 1, cells: [], numbers: [] };
          [cell.at, rowLength] = [-1, 0];
        } else if (name === 'c') cell = { at: r ? columnOf(r) : cell.at + 1, type: t, style: Number(s ?? 0) };
        else value.open(name);
      },
      text: (text) => value.add(text),
      close: (name) => {
        if (name === 'row' && row.cells.length > 0) finished.push(row);
        if (name !== 'c') return value.close(name);
        const stored = value.take();
        if (stored === '') return;
        const text = this.textOf(stored, cell.type, cell.style);
        if (cell.at >= MAX_COLUMNS || (rowLength += text?.length ?? 0) > MAX_ROW_LENGTH) {
          throw new Error(`row ${row.line} is larger than a spreadsheet's can be`);
        }
        while (row.cells.length < cell.at) row.cells.push('');
        row.cells[cell.at] = text ?? plainNumber(stored);
        if (text === undefined && Number.isFinite(Number(stored))) row.numbers.push(cell.at);
      },
    });
    try {
      while (!(await walk.next()).done) yield finished.splice(0);
    } finally {
      await walk.return(undefined);
    }
  }

  close(): void {
    this.strings.close();
  }

  /** Gives nothing for a plain number. */
  private textOf(stored: string, type: string, style: number): string | undefined {
    if (type === 's') return this.strings.get(Number(stored));
    if (type === 'b') return stored === '1' ? 'true' : 'false';
    return type === 'n' ? styledNumber(stored, this.styles[style] ?? 'plain', this.epoch) : stored;
  }

  private async loadStyles(path: string): Promise<void> {
    const codes = new Map<number, string | undefined>();
    let list = '';
    await this.archive.read(path, {
      open: (name, { numFmtId, formatCode }) => {
        if (['numFmts', 'cellXfs', 'cellStyleXfs', 'dxfs'].includes(name)) list = name;
        if (codes.size + this.styles.length > MAX_STYLES) throw new Error('it has too many styles');
        const id = Number(numFmtId ?? 0);
        if (name === 'numFmt' && list === 'numFmts') codes.set(id, formatCode);
        if (name === 'xf' && list === 'cellXfs') this.styles.push(styleOf(id, codes.get(id)));
      },
    });
  }

  /** The parts that a part refers to. The archive itself is the part `''`. */
  private async relationsOf(part: string): Promise<{ id?: string; type: string; path: string }[]> {
    const path = part.replace(/[^/]*$/, '_rels/$&.rels');
    const relations: { id?: string; type: string; path: string }[] = [];
    if (!this.archive.has(path)) return relations;
    await this.archive.read(path, {
      open(name, { Id: id, Type: type = '', Target: target = '' }) {
        if (name !== 'Relationship') return;
        relations.push({ id, type: type.split('/').at(-1)!, path: pathFrom(part, target) });
      },
    });
    return relations;
  }
}

function pathFrom(part: string, target: string): string {
  const names = target.startsWith('/') ? [] : part.split('/').slice(0, -1);
  for (const name of target.split('/')) {
    if (name === '..') names.pop();
    else if (name !== '' && name !== '.') names.push(name);
  }
  return names.join('/');
}

/** `C7` is in column 2. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++)
    column = column * 26 + (reference.charCodeAt(at) & 31);
  return Math.max(0, column - 1);
}
