import { withDeadline } from '#waiting';
import { setTimeout } from 'node:timers/promises';

/** Returns the condition's first truthy value, retrying if it throws. Fails on timeout, even if it hangs. */
export async function waitFor<Value>(
  condition: () => Value | Promise<Value>,
  timeoutMs = 30_000,
): Promise<NonNullable<Value>> {
  let cause: unknown;
  const retryUntil = async (signal: AbortSignal) => {
    for (let pause = 10; ; pause = Math.min(pause * 1.5, 200)) {
      try {
        const value = await condition();
        if (value) return value;
        cause = undefined;
      } catch (thrown) {
        cause = thrown;
      }
      await setTimeout(pause, undefined, { signal });
    }
  };
  try {
    return await withDeadline({ ms: timeoutMs, error: () => 'timeout' }, retryUntil);
  } catch {
    // Made here and not in the timer, so that the stack trace names the test.
    throw new Error(`Not true in ${timeoutMs} ms: ${String(condition)}`, { cause });
  }
}

/** Fails if `work` has not ended in time. Use it to catch a hang, not to measure speed. */
export function within<Value>(ms: number, work: Promise<Value>, what = 'The answer'): Promise<Value> {
  return withDeadline({ ms, error: () => new Error(`${what} took more than ${ms} ms`) }, () => work);
}
