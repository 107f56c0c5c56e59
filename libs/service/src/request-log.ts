import type { Operation, Route } from '#contracts';

/** Logging a read can cost more than serving it, so by default only changes and failures are logged. */
export function requestLogLevel(operation: (Operation & Partial<Route>) | undefined, status: number) {
  if (status >= 500) return 'warn';
  const isChange = operation?.method && operation.method !== 'GET' && operation.service !== 'graph-query';
  return isChange ? 'info' : 'debug';
}
