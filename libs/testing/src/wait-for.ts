import { setTimeout } from 'node:timers/promises';
import { within } from './within.js';

/**
 * Gives the condition's first truthy value. A condition that throws is tried again. Fails on timeout, even if
 * the condition hangs.
 */
export async function waitFor<Value>(
  condition: () => Value | Promise<Value>,
  timeoutMs = 30_000,
): Promise<NonNullable<Value>> {
  let cause: unknown;
  let isOver = false;
  const poll = async () => {
    for (let pause = 10; !isOver; pause = Math.min(pause * 1.5, 200)) {
      try {
        const value = await condition();
        if (value) return value;
        cause = undefined;
      } catch (error) {
        cause = error;
      }
      await setTimeout(pause);
    }
    return undefined;
  };
  const value = await within(timeoutMs, poll()).catch(() => undefined);
  isOver = true;
  if (!value) throw new Error(`Not true in ${timeoutMs} ms: ${String(condition)}`, { cause });
  return value;
}
