export interface BadRow {
  line: number;
  orderNumber?: string;
  reason: string;
}

export interface Warning {
  code: string;
  /** Gives the first occurrence as its example. */
  message: string;
  count: number;
}

const KEPT_BAD_ROWS = 1000;

/** Collects an import's bad rows and warnings, in bounded memory. */
export class Findings {
  badRowCount = 0;
  readonly badRows: BadRow[] = [];
  private readonly kinds = new Map<string, { count: number; describe: (count: number) => string }>();

  constructor(private readonly onBadRow: (row: BadRow) => void = () => {}) {}

  reject(row: BadRow): void {
    if (this.badRowCount++ < KEPT_BAD_ROWS) this.badRows.push(row);
    this.onBadRow(row);
  }

  /** Warnings with the same code are counted and reported once, using the first `describe`. */
  warn(code: string, describe: (count: number) => string): void {
    const kind = this.kinds.get(code);
    if (kind) kind.count++;
    else this.kinds.set(code, { count: 1, describe });
  }

  get warnings(): Warning[] {
    return [...this.kinds].map(([code, { count, describe }]) => ({ code, message: describe(count), count }));
  }
}
