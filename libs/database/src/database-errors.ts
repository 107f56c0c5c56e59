import { ApiError } from '#contracts';
import pg from 'pg';

export const QUERY_CANCELED = '57014';

// Connection exceptions, lack of resources, shutdowns, and a primary that has become a standby.
const OUTAGE_STATES = /^(08|53|57P|25006)/;
const OUTAGE_MESSAGES = /Connection terminated|timeout exceeded when trying|not queryable|after calling end/;

/** Turns an outage into a 503, and returns every other error as it is. */
export function asOutage(error: unknown): unknown {
  if (!(error instanceof Error) || error instanceof ApiError) return error;
  const isOutage =
    error instanceof pg.DatabaseError
      ? OUTAGE_STATES.test(error.code ?? '')
      : 'syscall' in error || error instanceof AggregateError || OUTAGE_MESSAGES.test(error.message);
  return isOutage
    ? new ApiError('DATABASE_UNAVAILABLE', 'The database does not answer', undefined, { cause: error })
    : error;
}

export function sqlStateOf(error: unknown): string | undefined {
  return error instanceof pg.DatabaseError ? error.code : undefined;
}

/** The name of the unique constraint that the error reports, if it reports one. */
export function violatedUniqueConstraint(error: unknown): string | undefined {
  return error instanceof pg.DatabaseError && error.code === '23505' ? error.constraint : undefined;
}
