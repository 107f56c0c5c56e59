const ALIAS = /^processes\/hantera(?:\/|$)/;
const OWN_PREFIX = /^(?:graph|services|servers|processes\/hantera)(?:\/|$)/i;

/** A search index's signal has this prefix, followed by the name of its node. */
export const SEARCH_SIGNAL_PREFIX = 'graph/search/';

export function isOwnSignalKey(key: string): boolean {
  return OWN_PREFIX.test(key);
}

/** Drops empty segments and the alias prefix: `processes/hantera/graph/` becomes `graph`. */
export function canonicalSignalKey(written: string): string {
  return written.split('/').filter(Boolean).join('/').replace(ALIAS, '');
}

/** Compares whole segments, so the prefix `graph/search/order` does not match `graph/search/orderLine`. */
export function isUnderSignalPrefix(key: string, prefix: string): boolean {
  return prefix === '' || key === prefix || key.startsWith(`${prefix}/`);
}

/** The resource that an ACE must cover. */
export function signalResource(key: string): string[] {
  return ['signals', ...key.split('/')];
}
