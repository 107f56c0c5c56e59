import { ApiError } from '#contracts';
import { matchesEtag } from '#service';
import { createHash } from 'node:crypto';

export function etagOf(id: string, version: number): string {
  return `W/"${createHash('sha256').update(`${id}/${version}`).digest('hex').slice(0, 16)}"`;
}

export interface Conditional {
  headers: Readonly<Record<string, string | undefined>>;
  body?: { etag?: string | null };
}

export function givenEtags({ headers, body }: Conditional): string[] {
  return [headers['if-match'], body?.etag].filter((given): given is string => Boolean(given));
}

/** `current` is undefined if the resource does not exist. */
export function checkEtag(request: Conditional, current: string | undefined): void {
  if (!givenEtags(request).every((given) => current !== undefined && matchesEtag(given, current))) {
    throw new ApiError('CONFLICT', 'The resource has changed since that ETag was read. Read it again.');
  }
}
