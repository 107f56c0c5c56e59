import { navigate, useSearch } from 'wouter/use-browser-location';

export type Changes = Record<string, string | null | undefined>;

/** What a page shows is in its query string, so that it can be reloaded, shared and gone back to. */
export function useParameters(): Partial<Record<string, string>> {
  return Object.fromEntries(new URLSearchParams(useSearch()));
}

/** The current address with some parameters changed. An empty one is left out. */
function addressWith(changes: Changes): string {
  const parameters = new URLSearchParams(location.search);
  for (const [name, value] of Object.entries(changes)) {
    if (value) parameters.set(name, value);
    else parameters.delete(name);
  }
  return parameters.size > 0 ? `${location.pathname}?${parameters}` : location.pathname;
}

/** For a `Link`. The tilde keeps the router from adding the base path, which the address has already. */
export function linkWith(changes: Changes): string {
  return `~${addressWith(changes)}`;
}

export function changeAddress(changes: Changes): void {
  navigate(addressWith(changes));
}

/** For a new search or filter: returns to the first page, and adds no entry to the browser's history. */
export function changeList(changes: Changes): void {
  navigate(addressWith({ ...changes, after: null, before: null, open: null }), { replace: true });
}
