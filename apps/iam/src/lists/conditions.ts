import { Parameters } from '#sql';

/** A WHERE clause under construction. */
export class Conditions {
  readonly parameters = new Parameters();
  private readonly parts: string[] = [];

  /** A `condition` that is a function is called with the SQL placeholder of `value`. */
  add(condition: string | ((value: string) => string), value?: unknown): void {
    this.parts.push(`(${typeof condition === 'string' ? condition : condition(this.parameters.add(value))})`);
  }

  toString(): string {
    return this.parts.join(' and ') || 'true';
  }
}
