import { snakeCase } from '#contracts';
import type { Sql } from '#database';
import type { ActorKind } from '../actor/actor-kind.js';

const MAX_RESERVED = 10_000;

/** Tracks which actor holds each number during one transaction, and generates unused numbers. */
export class ActorNumbers {
  private readonly holders = new Map<string, string>();
  private readonly retired = new Set<string>();
  private readonly reserved = new Map<string, string[]>();

  constructor(
    private readonly sql: Sql,
    private readonly kind: ActorKind,
    /** How many numbers are likely to be generated, and so are drawn at once. */
    private readonly expected: number,
  ) {}

  /** `holderOf` only knows the numbers that were looked up. */
  async lookUp(numbers: string[]): Promise<void> {
    if (numbers.length === 0) return;
    const { name, unique } = this.kind.table;
    const rows = await this.sql.query<{ id: string | null; number: string }>(
      `select id, ${unique.column} as number from ${name} where ${unique.column} = any($1)
       union all select null, number from erased_numbers where actor_type = $2 and number = any($1)`,
      [numbers, this.kind.type],
    );
    for (const { id, number } of rows) {
      if (id) this.holders.set(number, id);
      else this.retire(number);
    }
  }

  /** The number of an actor that is erased and deleted is never used again. */
  retire(number: string): void {
    this.retired.add(number);
  }

  isRetired(number: string): boolean {
    return this.retired.has(number);
  }

  holderOf(number: string): string | undefined {
    return this.holders.get(number);
  }

  record(number: string, holder: string | undefined): void {
    if (holder) this.holders.set(number, holder);
    else this.holders.delete(number);
  }

  /** Skips numbers that are taken. Each further draw is twice as large, to get past a long run of them. */
  async generate(prefix: string, isChosenByCaller: (number: string) => boolean): Promise<string> {
    for (let count = this.expected; ;) {
      const number = this.reserved.get(prefix)?.shift();
      if (number === undefined) {
        const drawn = await drawNumbers(this.sql, `${snakeCase(this.kind.type)}_numbers`, prefix, count);
        await this.lookUp(drawn);
        this.reserved.set(prefix, drawn);
        count = Math.min(count * 2, MAX_RESERVED);
      } else if (!this.holders.has(number) && !this.isRetired(number) && !isChosenByCaller(number))
        return number;
    }
  }
}

export async function drawNumbers(
  sql: Sql,
  sequence: string,
  prefix: string,
  count: number,
): Promise<string[]> {
  if (count === 0) return [];
  const rows = await sql.query<{ value: string }>(
    'select nextval($1) as value from generate_series(1, $2::int)',
    [sequence, count],
  );
  return rows.map((row) => prefix + row.value);
}
