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

/** A function gets the number of occurrences. */
type Message = string | ((count: number) => string);

const KEPT_BAD_ROWS = 1000;

/** Collects an import's bad rows and warnings, in bounded memory. */
export class Findings {
  badRowCount = 0;
  readonly badRows: BadRow[] = [];
  private readonly kinds = new Map<string, { count: number; message: Message }>();

  constructor(private readonly onBadRow: (row: BadRow) => void = () => {}) {}

  reject(row: BadRow): void {
    if (this.badRowCount++ < KEPT_BAD_ROWS) this.badRows.push(row);
    this.onBadRow(row);
  }

  /** Warnings with the same code are counted and reported once, using the first message. */
  warn(code: string, message: Message): void {
    const kind = this.kinds.get(code);
    if (kind) kind.count++;
    else this.kinds.set(code, { count: 1, message });
  }

  get warnings(): Warning[] {
    return [...this.kinds].map(([code, { count, message }]) => ({
      code,
      message: typeof message === 'string' ? message : message(count),
      count,
    }));
  }
}
