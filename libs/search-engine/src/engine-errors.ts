import { ApiError } from '#contracts';

export class IndexMissing extends Error {
  constructor(index: string) {
    super(`The search index ${index} is missing`);
  }
}

/** Some documents failed. The others in the write were stored. */
export class DocumentsRejected extends Error {
  constructor(
    readonly ids: readonly string[],
    reason: string,
    options?: ErrorOptions,
  ) {
    const others = ids.length > 1 ? ` and ${ids.length - 1} more` : '';
    super(`The search engine rejected the document ${ids[0]}${others}: ${reason}`, options);
  }
}

export function searchUnavailable(message: string, cause?: unknown): ApiError {
  return new ApiError('SEARCH_UNAVAILABLE', message, undefined, { cause });
}
