/**
 * Whether an `If-Match` value lists the current ETag. Its tags may be weak or lack their quotes, and `*` stands for
 * any resource that exists.
 */
export function matchesEtag(ifMatch: string, current: string, exists = true): boolean {
  const bare = (etag: string) => etag.trim().replace(/^"?(W\/)?"?|"*$/g, '');
  return ifMatch.split(',').some((etag) => (bare(etag) === '*' ? exists : bare(etag) === bare(current)));
}
