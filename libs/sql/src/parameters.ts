import { ApiError } from '#contracts';
import { binaryUuids } from './binary-uuids.js';

// PostgreSQL's protocol counts a statement's parameters in 16 bits.
const MAX_PARAMETERS = 32_000;

/** Every value from a request goes through here, and never into the text of a statement. */
export class Parameters {
  readonly values: unknown[] = [];
  private aliases = 0;

  /** Gives the value's placeholder. Without `sqlType`, PostgreSQL infers the type from where it stands. */
  add(value: unknown, sqlType?: string): string {
    if (this.values.push(value) > MAX_PARAMETERS) {
      const message = `The number of values in the query passes the limit of ${MAX_PARAMETERS}. Use in [..] for lists.`;
      throw new ApiError('LIMIT_EXCEEDED', message, { limit: MAX_PARAMETERS });
    }
    return `$${this.values.length}${sqlType ? `::${sqlType}` : ''}`;
  }

  /** Gives the placeholder of a `uuid[]`. It is sent in binary, which PostgreSQL reads several times faster. */
  addIds(ids: readonly string[]): string {
    return this.add(binaryUuids(ids), 'uuid[]');
  }

  /** A table alias that the statement has not used yet. */
  newAlias(): string {
    return `r${this.aliases++}`;
  }
}
