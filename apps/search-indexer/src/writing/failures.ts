import { ApiError } from '#contracts';
import { DocumentsRejected } from '#search-engine';

/** Work that has failed this often is reported in its index's signal. */
export const ATTEMPTS_BEFORE_REPORT = 3;

/** A message that is safe to show in a signal. Other errors may quote a node's data, and are only logged. */
export function describeFailure(error: unknown): string {
  return error instanceof ApiError || error instanceof DocumentsRejected
    ? error.message
    : 'Indexing failed; the log of search-indexer has the cause';
}
