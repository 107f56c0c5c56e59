import { ApiError, type ErrorCode } from '#contracts';

/** The value that a refusal's message gives away. */
export interface Secret {
  field: string;
  /** Without it, the field is the actor's own. */
  part?: { table: string; id: string };
  /** The message for a caller who may not read the field. */
  instead: string;
}

/** Every refusal whose message names a stored value must be one of these. */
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
