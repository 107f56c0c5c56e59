import { didYouMean, quoted } from '#contracts';
import { FilterError, LIST_OPERATORS, OPERATORS, TIME_UNITS, type Filter, type Literal } from './filter.js';
import { tokenize, type Token } from './tokenize.js';

/** Throws a `FilterError` that has the column at fault. */
export function parseFilter(source: string, maxDepth: number): Filter {
  return new Parser(tokenize(source), maxDepth).whole();
}

class Parser {
  private at = 0;
  private depth = 0;

  constructor(
    private readonly tokens: Token[],
    private readonly maxDepth: number,
  ) {}

  whole(): Filter {
    const filter = this.disjunction();
    if (this.next.kind !== 'end') this.expected('and, or, or the end of the filter');
    return filter;
  }

  private disjunction(): Filter {
    return this.chain('or', () => this.chain('and', () => this.negation()));
  }

  private chain(kind: 'and' | 'or', operand: () => Filter): Filter {
    const operands = [operand()];
    while (this.accept(kind)) operands.push(operand());
    return operands.length === 1 ? operands[0]! : { kind, operands };
  }

  private negation(): Filter {
    if (this.accept('not')) return { kind: 'not', operand: this.nested(() => this.negation()) };
    if (!this.accept('(')) return this.comparison();
    const filter = this.nested(() => this.disjunction());
    if (!this.accept(')')) this.expected('a closing parenthesis');
    return filter;
  }

  private nested(parse: () => Filter): Filter {
    if (++this.depth > this.maxDepth)
      throw new FilterError('The filter is nested too deep.', this.next.column, true);
    const filter = parse();
    this.depth--;
    return filter;
  }

  private comparison(): Filter {
    if (this.next.kind !== 'word') this.expected('the name of a field');
    const { text: field, column } = this.take();
    if (this.accept('->')) {
      const advice = 'Define it in the registry at graph/NODE/fields/NAME, and filter by NAME.';
      throw new FilterError(`A dynamic value cannot be filtered by directly. ${advice}`, column);
    }
    const operator = OPERATORS.find((each) => this.accept(each));
    if (!operator) return this.expected('an operator such as ==', OPERATORS);
    const takesList = (LIST_OPERATORS as readonly string[]).includes(operator);
    return {
      kind: 'comparison',
      field,
      column,
      operator,
      values: takesList ? this.list() : [operator === 'during' ? this.period() : this.literal()],
    };
  }

  private list(): Literal[] {
    if (!this.accept('[')) this.expected('a list in square brackets');
    const members: Literal[] = [];
    while (!this.accept(']')) {
      members.push(this.literal());
      if (!this.accept(',') && !this.isNext(']')) this.expected('a comma or ]');
    }
    return members;
  }

  private period(): Literal {
    const { kind, column } = this.next;
    if (kind !== 'word') return this.literal();
    const days = ['today', 'yesterday'];
    const text =
      days.find((day) => this.accept(day)) ?? this.expected('a period in quotes, today or yesterday', days);
    return { kind: 'text', text, column };
  }

  private literal(): Literal {
    const { kind, column } = this.next;
    if (kind === 'text' || kind === 'uuid') return { kind, text: this.take().text, column };
    if (this.accept('true')) return { kind: 'boolean', text: 'true', column };
    if (this.accept('false')) return { kind: 'boolean', text: 'false', column };
    if (this.accept('null') || this.accept('nothing')) return { kind: 'null', column };
    if (this.accept('now')) return this.relativeInstant(column);
    const sign = this.sign() ?? '';
    if (this.next.kind !== 'number')
      this.expected(kind === 'word' ? 'a value (text goes in single quotes)' : 'a value');
    return { kind: 'number', text: sign + this.take().text, column };
  }

  private relativeInstant(column: number): Literal {
    const sign = this.sign();
    if (sign === undefined) return { kind: 'now', column };
    if (this.next.kind !== 'number') this.expected('a number of seconds, days or the like');
    const amount = Number(sign + this.take().text);
    const unit = TIME_UNITS.find((plural) => this.accept(plural) || this.accept(plural.slice(0, -1)));
    if (!unit) return this.expected('a unit of time, from seconds to years', TIME_UNITS);
    return { kind: 'now', offset: { amount, unit }, column };
  }

  private sign(): string | undefined {
    return this.accept('-') ? '-' : this.accept('+') ? '' : undefined;
  }

  private get next(): Token {
    return this.tokens[this.at]!;
  }

  private take(): Token {
    return this.tokens[this.at++]!;
  }

  /** Keywords may be written in any case. */
  private isNext(keyword: string): boolean {
    const { kind, text } = this.next;
    return (kind === 'word' || kind === 'symbol') && text.toLowerCase() === keyword.toLowerCase();
  }

  private accept(keyword: string): boolean {
    const isNext = this.isNext(keyword);
    if (isNext) this.at++;
    return isNext;
  }

  private expected(what: string, words: readonly string[] = []): never {
    const { kind, text, column } = this.next;
    const found = kind === 'end' ? 'the filter ends' : `found ${quoted(text)}`;
    const hint = kind === 'word' && text.length > 2 ? didYouMean(text, words) : '';
    throw new FilterError(`Expected ${what}, but ${found}.${hint}`, column);
  }
}
