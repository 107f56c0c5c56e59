import { sqlLiteral } from '#graph-model';
import type { Parameters } from '#sql';

// A function takes at most 100 arguments.
const ARGUMENTS_PER_CALL = 90;
const PLAIN_KEY = /^\w{1,63}$/;

/**
 * Builds an SQL expression that gives JSON as text. Concatenation is about twice as fast as
 * `json_build_object`, and adds no spaces.
 */
export class JsonText {
  private readonly runs: string[] = [];
  private readonly parts: string[] = [];
  private literal = '';

  constructor(private readonly parameters: Parameters) {}

  /** Adds fixed text to the SQL as a literal. Never pass it a caller's text. */
  raw(text: string): this {
    this.literal += text;
    return this;
  }

  /** Adds the value of an SQL expression. A null adds nothing. */
  expression(sql: string): this {
    this.flush();
    this.parts.push(sql);
    return this;
  }

  /** Adds a long, non-null text. It is joined with `||`, since `concat` would scan it to find its length. */
  nested(sql: string): this {
    this.endRun();
    this.runs.push(sql);
    return this;
  }

  /** Adds `{"key":…,…}`, with each value written by `addValue`. */
  object<Member extends { key: string }>(
    members: readonly Member[],
    addValue: (member: Member) => void,
  ): this {
    this.raw('{');
    for (const [at, member] of members.entries()) {
      if (at > 0) this.raw(',');
      // A plain key is safe to inline in the SQL. Any other goes in a parameter.
      if (PLAIN_KEY.test(member.key)) this.raw(`"${member.key}":`);
      else this.expression(this.parameters.add(JSON.stringify(member.key), 'text')).raw(':');
      addValue(member);
    }
    return this.raw('}');
  }

  toSql(): string {
    this.endRun();
    return joined(this.runs);
  }

  private flush(): void {
    // An untyped literal would be converted anew for each row.
    if (this.literal) this.parts.push(`text ${sqlLiteral(this.literal)}`);
    this.literal = '';
  }

  private endRun(): void {
    const isLiteralAlone = this.parts.length === 0;
    this.flush();
    while (this.parts.length > 0) {
      const list = this.parts.splice(0, ARGUMENTS_PER_CALL).join(', ');
      this.runs.push(isLiteralAlone ? list : `concat(${list})`);
    }
  }
}

/** Joins as a balanced tree, since each `||` copies both its operands. */
function joined(texts: readonly string[]): string {
  if (texts.length === 1) return texts[0]!;
  const half = Math.ceil(texts.length / 2);
  return `(${joined(texts.slice(0, half))} || ${joined(texts.slice(half))})`;
}
