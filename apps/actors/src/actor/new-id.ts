import { randomUUID } from 'node:crypto';

const IDS_PER_MILLISECOND = 0x1000;

let milliseconds = 0;
let counter = 0;
let prefix = '';

/**
 * A UUIDv7 that sorts after all earlier ones from this process. The `uuid` package calls the random generator for
 * each id, which slows imports; `randomUUID` draws from a pool.
 */
export function newId(): string {
  const now = Date.now();
  if (now > milliseconds || ++counter === IDS_PER_MILLISECOND) {
    [milliseconds, counter] = [Math.max(now, milliseconds + 1), 0];
    const time = milliseconds.toString(16).padStart(12, '0');
    prefix = `${time.slice(0, 8)}-${time.slice(8)}-7`;
  }
  return prefix + counter.toString(16).padStart(3, '0') + randomUUID().slice(18);
}
