import { ApiError } from '#contracts';

export const etagOf = (version: number) => `"${version}"`;
export const versionIn = (etag: string) => Number(etag.slice(1, -1));

/** Takes `*`, or a list of tags that may be weak or lack their quotes. */
export function demandMatch(ifMatch: string | undefined, version: number): void {
  if (ifMatch === undefined) return;
  const tags = ifMatch.split(',').map((tag) => tag.trim().replace(/^(?:W\/)?"(.*)"$/, '$1'));
  if (tags.includes(String(version)) || (version > 0 && tags.includes('*'))) return;
  throw new ApiError('CONFLICT', 'The actor has changed since the ETag in If-Match', {
    etag: etagOf(version),
  });
}
