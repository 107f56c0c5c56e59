import type { ErrorCode } from '#contracts';
import { isJsonObject, parseJson } from '#json';

/** The API's error codes, plus two for no answer and for an answer that is not Ordna's. */
export type OrdnaErrorCode = ErrorCode | 'UNREACHABLE' | 'UNEXPECTED_RESPONSE';

const TRANSIENT_STATUSES = [0, 429, 502, 503, 504];

export class OrdnaError extends Error {
  override readonly name = 'OrdnaError';

  constructor(
    readonly code: OrdnaErrorCode,
    message: string,
    /** The HTTP status, or 0 if there was no answer. */
    readonly status: number,
    readonly details?: Record<string, unknown>,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }

  /** Whether a retry may succeed. After a transient failure, a write may or may not have been saved. */
  get isTransient(): boolean {
    return TRANSIENT_STATUSES.includes(this.status);
  }
}

export function isOrdnaError(error: unknown, ...codes: OrdnaErrorCode[]): error is OrdnaError {
  return error instanceof OrdnaError && (codes.length === 0 || codes.includes(error.code));
}

export function unreachable(url: string, cause: unknown): OrdnaError {
  const inner = cause instanceof Error && cause.cause instanceof Error ? cause.cause : cause;
  const reason = inner instanceof Error && inner.message ? ` (${inner.message})` : '';
  return new OrdnaError('UNREACHABLE', `No answer from ${url}${reason}`, 0, undefined, { cause });
}

export function unexpected({ url, status }: Response): OrdnaError {
  return new OrdnaError('UNEXPECTED_RESPONSE', `${url} answered ${status}, but not as Ordna does`, status);
}

export function errorOf(response: Response, text: string): OrdnaError {
  try {
    const body = parseJson(text);
    const { code, message, details } = isJsonObject(body) && isJsonObject(body.error) ? body.error : {};
    if (typeof code !== 'string' || typeof message !== 'string') return unexpected(response);
    return new OrdnaError(
      code as ErrorCode,
      message,
      response.status,
      isJsonObject(details) ? details : undefined,
    );
  } catch {
    return unexpected(response);
  }
}
