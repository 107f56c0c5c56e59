import { navigate, useSearch } from 'wouter/use-browser-location';

export type Changes = Record<string, string | string[] | null | undefined>;

/** What a page shows is in its query string, so that it can be reloaded, shared and gone back to. */
export function useParameters(): Partial<Record<string, string>> {
  return Object.fromEntries(useAllParameters());
}

/** For parameters that may be repeated. */
export const useAllParameters = () => new URLSearchParams(useSearch());

/** `start` with some parameters changed. An empty one is left out. */
export function queryString(changes: Changes, start = ''): string {
  const parameters = new URLSearchParams(start);
  for (const [name, values] of Object.entries(changes)) {
    parameters.delete(name);
    for (const value of [values].flat()) if (value) parameters.append(name, value);
  }
  return parameters.size > 0 ? `?${parameters}` : '';
}

const addressWith = (changes: Changes) => location.pathname + queryString(changes, location.search);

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
