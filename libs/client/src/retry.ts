import { isOrdnaError, type OrdnaError } from './errors.js';

export interface RetryOptions {
  signal?: AbortSignal;
  /** How long to keep trying after the first failure. By default a minute. */
  patienceMs?: number;
  onRetry?: (error: OrdnaError) => void;
}

/** Grows from about 0.2 s to 5 s. The jitter keeps clients from all coming back at once. */
export const backoffMs = (failures: number) =>
  Math.min(5000, 200 * 2 ** failures) * (0.75 + Math.random() / 2);

/** Ends early, without an error, when the signal aborts. */
export function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, signal?.aborted ? 0 : milliseconds);
    signal?.addEventListener('abort', end);
  });
}

/** Repeats work that fails for a transient reason. The work must be safe to do twice. */
export async function retrying<Result>(
  work: () => Promise<Result>,
  options: RetryOptions = {},
): Promise<Result> {
  let deadline: number | undefined;
  for (let failures = 0; ; failures++) {
    try {
      return await work();
    } catch (error) {
      deadline ??= Date.now() + (options.patienceMs ?? 60_000);
      if (!isOrdnaError(error) || !error.isTransient || Date.now() >= deadline) throw error;
      options.onRetry?.(error);
      await pause(backoffMs(failures), options.signal);
      options.signal?.throwIfAborted();
    }
  }
}
