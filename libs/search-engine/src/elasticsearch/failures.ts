import { ApiError } from '#contracts';
import { errors, type estypes } from '@elastic/elasticsearch';
import { DocumentsRejected, IndexMissing, searchUnavailable } from '../engine-errors.js';

const INDEX_NOT_FOUND = 'index_not_found_exception';
const VERSION_CONFLICT = 409;

export function errorTypeOf(error: unknown): string | undefined {
  return error instanceof errors.ResponseError
    ? (error.body as { error?: estypes.ErrorCause } | undefined)?.error?.type
    : undefined;
}

/** The client's own errors carry the request, with its credentials and text, so none is passed on. */
export function translateFailure(error: unknown, index: string): unknown {
  if (!(error instanceof errors.ElasticsearchClientError)) return error;
  if (errorTypeOf(error) === INDEX_NOT_FOUND) return new IndexMissing(index);
  if (!(error instanceof errors.ResponseError)) {
    return searchUnavailable('Elasticsearch does not answer', `${error.name}: ${error.message}`);
  }
  if (/too_many_(nested_)?clauses/.test(JSON.stringify(error.body))) {
    return new ApiError(
      'LIMIT_EXCEEDED',
      'The phrase has too many terms for this many fields. Use fewer terms, or narrow phraseFields.',
    );
  }
  const reason = errorTypeOf(error) ?? `status ${error.statusCode}`;
  return searchUnavailable(`Elasticsearch refuses the request: ${reason}`, error.message);
}

/**
 * A bulk request answers 200 whatever became of its items. Returns whether any was passed over for a
 * newer version, which is no failure.
 */
export function checkBulkItems(items: estypes.BulkResponse['items'], index: string): boolean {
  const refused = items.flatMap((item) => (item.index?.error ? [item.index] : []));
  const failed = refused.filter(({ status }) => status !== VERSION_CONFLICT);
  if (failed.length === 0) return refused.length > 0;

  if (failed.some(({ error }) => error?.type === INDEX_NOT_FOUND)) throw new IndexMissing(index);
  // A missing privilege is no fault of the document.
  const rejected = failed.filter(
    ({ status, error }) => status !== 429 && status < 500 && error?.type !== 'security_exception',
  );
  if (rejected.length === 0)
    throw searchUnavailable(`Elasticsearch takes no writes: ${failed[0]?.error?.type}`);
  throw new DocumentsRejected(
    rejected.map(({ _id }) => String(_id)),
    String(rejected[0]?.error?.type),
  );
}

export function checkShards({ failed }: estypes.ShardStatistics, timedOut = false): void {
  if (failed > 0 || timedOut) throw searchUnavailable('Elasticsearch could answer only in part');
}
