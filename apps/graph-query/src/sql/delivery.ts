const WHOLE_BYTES = 1024 * 1024;
const PIECE_BYTES = 256 * 1024;

/** Has `whole`, or one of the answer's pieces in hex, or neither if the answer passes the limit. */
export interface DeliveredRow {
  size: number;
  whole: string | null;
  piece: string | null;
}

/**
 * Sends the `answer` of a statement. The driver reads each value into a string, at several times its size, so a
 * large answer comes in pieces. They are sent under a lock: a replica takes in one such answer at a time, and
 * the others wait in PostgreSQL.
 */
export function deliverySql(built: string, allowedBytes: number): string {
  const wholeBytes = Math.min(WHOLE_BYTES, allowedBytes);
  const turn = `pg_advisory_xact_lock(hashtext('ordna.large-answer'), hashtext(concat(current_setting('ordna.replica', true))))`;
  const isLarge = `case when octet_length(answer) between ${wholeBytes + 1} and ${allowedBytes} then ${turn}::text is not null end`;
  const large = `select convert_to(answer, 'UTF8') as bytes where ${isLarge} offset 0`;
  const starts = `generate_series(1, octet_length(bytes), ${PIECE_BYTES})`;
  const pieces = `select octet_length(bytes) as size, encode(substr(bytes, ${starts}, ${PIECE_BYTES}), 'hex') as piece from (${large}) large`;
  const whole = `case when octet_length(answer) <= ${wholeBytes} then answer end`;
  return `select size, ${whole} as whole, piece from (${built}) built left join lateral (${pieces}) pieces on true`;
}

/** Puts the rows of a delivery together. */
export class Delivery {
  isTooLarge = false;
  bytes?: Buffer;
  private received = 0;

  take({ size, whole, piece }: DeliveredRow): void {
    if (whole !== null) this.bytes = Buffer.from(whole);
    else if (piece === null) this.isTooLarge = true;
    else this.received += (this.bytes ??= Buffer.alloc(size)).write(piece, this.received, 'hex');
  }
}
