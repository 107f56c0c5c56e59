/** A value's meaning under each convention that fits it, such as each date order. */
export type Readings<Choice extends string> = Partial<Record<Choice, string>>;

export interface CellExample {
  line: number;
  header: string;
  text: string;
}

/** The reading under `choice`. Failing that, and unless `isBinding`, the one on which all conventions agree. */
export function pickReading<Choice extends string>(
  readings: Readings<Choice>,
  choice: Choice | undefined,
  isBinding: boolean,
): string | undefined {
  const chosen = choice === undefined ? undefined : readings[choice];
  if (chosen !== undefined || isBinding) return chosen;
  const values = new Set(Object.values<string | undefined>(readings));
  return values.size === 1 ? [...values][0] : undefined;
}

/** Learns which way a file writes something, such as its dates, from the values that fit only some ways. */
export class Convention<Choice extends string> {
  /** The first value that means different things under different choices. */
  doubt: CellExample | undefined;
  private readonly ruledOut = new Map<Choice, CellExample>();

  constructor(private readonly choices: readonly Choice[]) {}

  observe(readings: Readings<Choice>, example: CellExample): void {
    const values = new Set(Object.values(readings));
    if (values.size === 0) return;
    if (values.size > 1) this.doubt ??= example;
    for (const choice of this.choices) {
      if (readings[choice] === undefined && !this.ruledOut.has(choice)) this.ruledOut.set(choice, example);
    }
  }

  get possible(): Choice[] {
    return this.choices.filter((choice) => !this.ruledOut.has(choice));
  }

  get settled(): Choice | undefined {
    const [only, other] = this.possible;
    return other === undefined ? only : undefined;
  }

  /** Values that no single choice fits, if the file has such. */
  get contradiction(): CellExample[] | undefined {
    return this.possible.length === 0 ? [...new Set(this.ruledOut.values())] : undefined;
  }
}
