import iconv from 'iconv-lite';
import { chunksOf, type Host, type Scratch } from '../host.js';
import type { Row } from '../reading/table.js';

export type SortedRow = Omit<Row, 'orderNumber'>;

export interface RowGroup {
  orderNumber: string;
  /** In the order of the file. Rows past the limit on an order's lines are only counted. */
  rows: SortedRow[];
  rowCount: number;
  /** One of the order's rows could not be split into cells. */
  isSpoiled: boolean;
}

/** An order's rows within one sorted run, kept as comma-separated JSON until all runs are merged. */
interface Part extends Omit<RowGroup, 'rows'> {
  rows: string;
}

/** Only a row of a JSON file has more than its line and cells. */
type PackedRow = [line: number, cells: string[], more?: Omit<SortedRow, 'line' | 'cells'>];

function pack({ line, cells, dynamic, orderDynamic, startsOrder }: SortedRow): PackedRow {
  return (dynamic ?? orderDynamic ?? startsOrder)
    ? [line, cells, { dynamic, orderDynamic, startsOrder }]
    : [line, cells];
}

const unpack = ([line, cells, more]: PackedRow): SortedRow =>
  more ? { line, cells, ...more } : { line, cells };

const RUN_CHARACTERS = 4 * 1024 * 1024;
const MAX_RUNS = 256;
const WRITE_CHARACTERS = 256 * 1024;

/** Shorter first, so that numbers come in their natural order. */
const compare = (a: string, b: string) => a.length - b.length || (a < b ? -1 : a > b ? 1 : 0);

/** Brings each order's rows together with an external merge sort, so that memory does not grow with the file. */
export class OrderSorter {
  private parts = new Map<string, Part>();
  private characters = 0;
  private runs: Scratch[] = [];
  private lastRun: Part[] | undefined;

  constructor(
    private readonly newScratch: Host['newScratch'],
    private readonly maxRows: number,
    private readonly runCharacters = RUN_CHARACTERS,
  ) {}

  /** Without a row, it marks the order as spoiled. */
  add(orderNumber: string, row?: SortedRow): void {
    const rows = row ? JSON.stringify(pack(row)) : '';
    const part = { orderNumber, rows, rowCount: row ? 1 : 0, isSpoiled: !row };
    const known = this.parts.get(orderNumber);
    if (known) this.append(known, part);
    else this.parts.set(orderNumber, part);
    this.characters += rows.length + orderNumber.length;
    if (this.characters >= this.runCharacters) this.spill();
  }

  /** Call this after the last `add`. It may be called more than once. */
  *groups(): Generator<RowGroup> {
    this.lastRun ??= this.takeSorted();
    const copies = this.lastRun.values().map((part) => ({ ...part }));
    for (const part of this.merge([...this.runs.map(readRun), copies])) {
      yield { ...part, rows: (JSON.parse(`[${part.rows}]`) as PackedRow[]).map(unpack) };
    }
  }

  close(): void {
    for (const run of this.runs.splice(0)) run.close();
  }

  private append(part: Part, more: Part): void {
    if (more.rows !== '' && part.rowCount <= this.maxRows)
      part.rows += part.rows === '' ? more.rows : `,${more.rows}`;
    part.rowCount += more.rowCount;
    part.isSpoiled ||= more.isSpoiled;
  }

  private takeSorted(): Part[] {
    const sorted = [...this.parts.values()].sort((a, b) => compare(a.orderNumber, b.orderNumber));
    this.parts = new Map();
    this.characters = 0;
    return sorted;
  }

  private spill(): void {
    this.runs.push(writeRun(this.takeSorted(), this.newScratch()));
    if (this.runs.length < MAX_RUNS) return;
    const merged = writeRun(this.merge(this.runs.map(readRun)), this.newScratch());
    this.close();
    this.runs = [merged];
  }

  /** Earlier runs hold earlier rows, so joining parts in the order of their runs keeps the file's order. */
  private *merge(runs: Iterator<Part, undefined>[]): Generator<Part> {
    const heads = runs.map((run) => run.next().value);
    for (;;) {
      let first: Part | undefined;
      for (const head of heads) {
        if (head && (!first || compare(head.orderNumber, first.orderNumber) < 0)) first = head;
      }
      if (!first) return;
      for (const [at, head] of heads.entries()) {
        if (!head || head.orderNumber !== first.orderNumber) continue;
        if (head !== first) this.append(first, head);
        heads[at] = runs[at]!.next().value;
      }
      yield first;
    }
  }
}

// A run has a line per part. JSON holds no raw tab or line break, so those can separate.
function writeRun(parts: Iterable<Part>, file: Scratch): Scratch {
  let text = '';
  for (const { rows, ...head } of parts) {
    text += `${JSON.stringify(head)}\t${rows}\n`;
    if (text.length < WRITE_CHARACTERS) continue;
    file.append(text);
    text = '';
  }
  file.append(text);
  return file;
}

function* readRun(file: Scratch): Generator<Part, undefined> {
  const decoder = iconv.getDecoder('utf-8');
  let unfinished = '';
  for (const chunk of chunksOf(file)) {
    const lines = decoder.write(chunk).split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop()!;
    for (const line of lines) {
      const tab = line.indexOf('\t');
      yield { ...(JSON.parse(line.slice(0, tab)) as Omit<Part, 'rows'>), rows: line.slice(tab + 1) };
    }
  }
}
