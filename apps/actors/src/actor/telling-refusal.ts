import { ApiError, type ErrorCode } from '#contracts';

/** A stored value that an error message reveals. */
export interface Secret {
  field: string;
  /** The part that has the field. Absent for a field of the actor. */
  part?: { table: string; id: string };
  /** The message for a caller who may not read the field. */
  instead: string;
}

/** An error whose message reveals a stored value. Use it for every such error, so the value can be hidden. */
export class TellingRefusal extends ApiError {
  constructor(
    code: ErrorCode,
    message: string,
    readonly secret: Secret,
    details?: Record<string, unknown>,
  ) {
    super(code, message, details);
  }
}
