import { actorErrors } from '../actors/errors.js';
import { graphErrors } from '../graph/errors.js';
import { iamErrors } from '../iam/errors.js';
import { registryErrors } from '../registry/errors.js';
import { searchErrors } from '../search/errors.js';
import { signalErrors } from '../signals/errors.js';

const generalErrors = {
  INVALID_JSON: { status: 400, meaning: 'The body is not JSON' },
  INVALID_REQUEST: { status: 400, meaning: 'A key is unknown or missing, or a value has the wrong form' },
  LIMIT_EXCEEDED: { status: 400, meaning: 'The request passes one of the configured limits' },
  UNAUTHORIZED: { status: 401, meaning: 'The token is missing, unknown, expired or revoked' },
  FORBIDDEN: { status: 403, meaning: 'No grant of the caller allows this' },
  NOT_FOUND: { status: 404, meaning: 'There is no such route or resource' },
  METHOD_NOT_ALLOWED: { status: 405, meaning: 'The route does not take this method' },
  REQUEST_TIMEOUT: { status: 408, meaning: 'The request did not arrive in time' },
  ALREADY_EXISTS: { status: 409, meaning: 'The id, number or key is taken' },
  CONFLICT: { status: 409, meaning: 'The resource has changed since the given ETag' },
  PAYLOAD_TOO_LARGE: { status: 413, meaning: 'The body passes the size limit' },
  HEADERS_TOO_LARGE: { status: 431, meaning: 'The URL and headers pass 128 KB' },
  CANCELLED: { status: 499, meaning: 'The client hung up' },
  INTERNAL_ERROR: { status: 500, meaning: 'A fault in Ordna; the log has it under the request id' },
  SERVICE_UNAVAILABLE: { status: 503, meaning: 'A service or NATS does not answer' },
  DATABASE_UNAVAILABLE: { status: 503, meaning: 'PostgreSQL does not answer' },
  OVERLOADED: { status: 503, meaning: 'Ordna is shedding load; try again shortly' },
};

export const ERRORS = {
  ...generalErrors,
  ...graphErrors,
  ...searchErrors,
  ...actorErrors,
  ...registryErrors,
  ...iamErrors,
  ...signalErrors,
} satisfies Record<string, { status: number; meaning: string }>;

export type ErrorCode = keyof typeof ERRORS;
