import { ApiError } from '#contracts';
import { limitVariable } from '#settings';
import pg from 'pg';

export const QUERY_CANCELED = '57014';
const LOCK_NOT_AVAILABLE = '55P03';
const OUT_OF_RESOURCES = /^53/;
// Connection exceptions, shutdowns, and a server that has turned read-only.
const SESSION_ENDED = /^(08|57P|25006)/;
const OUTAGE_MESSAGES = /Connection terminated|not queryable|after calling end/;

/** Whether the connection that met this error is of no more use. */
export function endsSession(error: unknown): boolean {
  return SESSION_ENDED.test(sqlStateOf(error) ?? '');
}

export function databaseUnavailable(cause: Error): ApiError {
  return new ApiError('DATABASE_UNAVAILABLE', 'The database does not answer', undefined, { cause });
}

/** Turns an outage into a 503, and returns every other error as it is. */
export function asOutage(error: unknown): unknown {
  if (!(error instanceof Error) || error instanceof ApiError) return error;
  if (sqlStateOf(error) === LOCK_NOT_AVAILABLE) {
    const message = 'The request waited too long for a lock in the database, and nothing was saved';
    return new ApiError('OVERLOADED', message, { setting: limitVariable('lockWaitMs') }, { cause: error });
  }
  const isOutage =
    error instanceof pg.DatabaseError
      ? endsSession(error) || OUT_OF_RESOURCES.test(error.code ?? '')
      : 'syscall' in error || OUTAGE_MESSAGES.test(error.message);
  return isOutage ? databaseUnavailable(error) : error;
}

export function sqlStateOf(error: unknown): string | undefined {
  return error instanceof pg.DatabaseError ? error.code : undefined;
}

/** The name of the unique constraint that the error reports, if it reports one. */
export function violatedUniqueConstraint(error: unknown): string | undefined {
  return error instanceof pg.DatabaseError && error.code === '23505' ? error.constraint : undefined;
}
