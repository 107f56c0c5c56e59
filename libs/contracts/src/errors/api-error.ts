import { limitVariable, type Limits } from '#settings';
import { ERRORS, type ErrorCode } from './catalogue.js';

export interface ErrorDescription {
  code: ErrorCode;
  message: string;
  details?: Record<string, unknown>;
}

/** A failure that the caller is told about. Anything else that is thrown becomes a logged 500. */
export class ApiError extends Error {
  readonly status: number;

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly details?: Record<string, unknown>,
    options?: ErrorOptions,
  ) {
    super(message, options);
    this.status = ERRORS[code].status;
  }

  describe(): ErrorDescription {
    return { code: this.code, message: this.message, details: this.details };
  }
}

/** An error about one place in a request, such as `$.scope` or `query.orderBy`. */
export function errorAt(path: string, message: string, code: ErrorCode = 'INVALID_REQUEST'): ApiError {
  return new ApiError(code, `${path}: ${message}`, { path });
}

/** `what` is the start of a sentence, such as "The filter's length in bytes". */
export function limitExceeded(name: keyof Limits, limits: Limits, what: string): ApiError {
  const setting = limitVariable(name);
  const code = name === 'requestBytes' ? 'PAYLOAD_TOO_LARGE' : 'LIMIT_EXCEEDED';
  return new ApiError(code, `${what} passes the limit of ${limits[name]} (${setting})`, {
    limit: limits[name],
    setting,
  });
}

/** Whether the error is a 503, so that the same request may succeed later. */
export function isOutage(error: unknown): error is ApiError {
  return error instanceof ApiError && error.status === 503;
}

export function clientHungUp(): ApiError {
  return new ApiError('CANCELLED', 'The client hung up');
}
