import { setTimeout as sleep } from 'node:timers/promises';

/** The pause between two attempts to reach a server or a service. */
export const RETRY_PAUSE_MS = 250;

export interface Retry {
  /** Whether a later attempt could succeed. Any other error is thrown at once. */
  when: (error: unknown) => boolean;
  /** Once it has aborted, the last error is thrown. */
  until?: AbortSignal;
  /** Told of each failure that is followed by another attempt. */
  onFailure?: (error: unknown) => void;
}

export async function retry<Result>(
  { when, until, onFailure }: Retry,
  attempt: () => Promise<Result>,
): Promise<Result> {
  for (; ; await sleep(RETRY_PAUSE_MS)) {
    try {
      return await attempt();
    } catch (error) {
      if (until?.aborted || !when(error)) throw error;
      onFailure?.(error);
    }
  }
}
