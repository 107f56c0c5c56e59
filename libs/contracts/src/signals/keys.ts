const ALIAS = /^processes\/hantera(?:\/|$)/;
const OWN_PREFIX = /^(?:graph|services|servers|processes\/hantera)(?:\/|$)/i;

/** Followed by a node's name, it is the key of a search index's signal. */
export const SEARCH_SIGNAL_PREFIX = 'graph/search/';

export function isOwnSignalKey(key: string): boolean {
  return OWN_PREFIX.test(key);
}

/** `processes/hantera/graph/` is `graph`. */
export function canonicalSignalKey(written: string): string {
  return written.split('/').filter(Boolean).join('/').replace(ALIAS, '');
}

/** By whole segments, so `graph/search/order` leaves out `graph/search/orderLine`. */
export function isUnderSignalPrefix(key: string, prefix: string): boolean {
  return prefix === '' || key === prefix || key.startsWith(`${prefix}/`);
}

/** The resource that an ACE must cover. */
export function signalResource(key: string): string[] {
  return ['signals', ...key.split('/')];
}
