import { InvalidJsonError, parseRequestJson, type JsonValue } from '#json';
import type { Limits } from '#settings';
import { ApiError, limitExceeded } from './errors/api-error.js';

/**
 * Parses JSON within the request limits. Pass the higher limit, `dataValues`, only if no schema checks the whole body
 * at once: zod collects every fault, and millions of faults would exhaust the heap.
 */
export function readJson(
  input: Uint8Array | string,
  limits: Limits,
  valueLimit: 'requestValues' | 'dataValues' = 'requestValues',
): JsonValue {
  try {
    return parseRequestJson(input, { depth: limits.requestDepth, values: limits[valueLimit] });
  } catch (error) {
    if (!(error instanceof InvalidJsonError)) throw error;
    if (error.passedLimit === 'values')
      throw limitExceeded(valueLimit, limits, 'The number of values in the JSON');
    if (error.passedLimit === 'depth')
      throw limitExceeded('requestDepth', limits, 'The nesting depth of the JSON');
    throw new ApiError('INVALID_JSON', `Invalid JSON: ${error.message}`);
  }
}
