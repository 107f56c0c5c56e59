import { ApiError, didYouMean, quoted, type ErrorCode } from '#contracts';

/** A JSON path in the request, perhaps with a column in the text there. */
export type Place = string | { path: string; column: number };

export function errorAt(code: ErrorCode, place: Place, message: string, details?: object): ApiError {
  return typeof place === 'string'
    ? new ApiError(code, `${place}: ${message}`, { path: place, ...details })
    : new ApiError(code, `${place.path}, column ${place.column}: ${message}`, { ...place, ...details });
}

/** Suggests a name from `visible`, which must hold only names that the caller may see. */
export function unknownName(
  code: ErrorCode,
  place: Place,
  start: string,
  name: string,
  visible: string[],
): ApiError {
  return errorAt(code, place, `${start} ${quoted(name)}.${didYouMean(name, visible)}`);
}
