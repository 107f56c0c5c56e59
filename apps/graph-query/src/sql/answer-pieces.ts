const WHOLE_BYTES = 1024 * 1024;
const PIECE_BYTES = 256 * 1024;

/** Holds the whole answer, or one piece of it in hex. Both are null if the answer is over the size limit. */
export interface AnswerRow {
  whole: string | null;
  piece: string | null;
}

/**
 * Wraps a statement so that a large `answer` comes as several rows, the first of which holds its length. The driver
 * would read a single large value into a string of several times its size. Only with `mayBeParallel` can
 * PostgreSQL share the work among processes, which makes planning slower.
 */
export function inPiecesSql(built: string, allowedBytes: number, mayBeParallel: boolean): string {
  const wholeBytes = Math.min(WHOLE_BYTES, allowedBytes);
  const whole = `case when octet_length(answer) <= ${wholeBytes} then answer end`;
  const isLarge = `octet_length(answer) between ${wholeBytes + 1} and ${allowedBytes}`;
  const cut = mayBeParallel ? 'ordna_pieces_in_leader' : 'ordna_pieces';
  const pieces = `case when ${isLarge} then ${cut}(answer, ${PIECE_BYTES}) else '{null}' end`;
  return `select ${whole} as whole, encode(unnest(${pieces}), 'hex') as piece from (${built}) built`;
}

/** Puts an answer together from its rows. */
export class AnswerPieces {
  isTooLarge = false;
  bytes?: Buffer;
  private received = 0;

  take({ whole, piece }: AnswerRow): void {
    if (whole !== null) this.bytes = Buffer.from(whole);
    else if (piece === null) this.isTooLarge = true;
    else if (this.bytes) this.received += this.bytes.write(piece, this.received, 'hex');
    else this.bytes = Buffer.alloc(Number.parseInt(piece, 16));
  }
}
