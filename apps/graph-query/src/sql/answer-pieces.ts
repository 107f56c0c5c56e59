const WHOLE_BYTES = 1024 * 1024;
const PIECE_BYTES = 256 * 1024;

/** Has `whole`, or one of the answer's pieces in hex, or neither if the answer passes the limit. */
export interface AnswerRow {
  whole: string | null;
  piece: string | null;
}

/**
 * Sends the `answer` of a statement. The driver reads each value into a string, at several times its size, so a
 * large answer comes in pieces.
 */
export function inPiecesSql(built: string, allowedBytes: number): string {
  const wholeBytes = Math.min(WHOLE_BYTES, allowedBytes);
  const whole = `case when octet_length(answer) <= ${wholeBytes} then answer end`;
  const isLarge = `octet_length(answer) between ${wholeBytes + 1} and ${allowedBytes}`;
  const pieces = `case when ${isLarge} then ordna_pieces(answer, ${PIECE_BYTES}) else '{null}' end`;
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
