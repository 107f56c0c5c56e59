import { AsyncLocalStorage } from 'node:async_hooks';

/** Whose share a piece of work counts against. It is undefined for Ordna's own background work. */
export type CallerKey = string | undefined;

const callers = new AsyncLocalStorage<CallerKey>();

/** Makes all that `work` awaits count against this caller's share, however deep in the code it happens. */
export function onBehalfOf<Result>(caller: CallerKey, work: () => Result): Result {
  return callers.run(caller, work);
}

export function currentCaller(): CallerKey {
  return callers.getStore();
}
