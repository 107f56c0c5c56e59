import { setTimeout as sleep } from 'node:timers/promises';

/** Calls `look` until it returns a truthy value, and returns that value. Returns undefined after `forMs`. */
export async function poll<Value>(
  { everyMs, forMs = Infinity }: { everyMs: number; forMs?: number },
  look: () => Value | Promise<Value>,
): Promise<Value | undefined> {
  for (const deadline = Date.now() + forMs; ; await sleep(everyMs)) {
    const value = await look();
    if (value) return value;
    if (Date.now() >= deadline) return undefined;
  }
}
