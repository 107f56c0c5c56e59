import { setFlagsFromString } from 'node:v8';

/**
 * Imports and exports make garbage quickly, which would lead V8 to grow its heap by hundreds of megabytes. V8 reads
 * these flags at each collection, so they can be set after start-up.
 */
export function keepHeapLean(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
  // With a small young generation, parallel collection costs more than it saves.
  setFlagsFromString('--no-parallel-scavenge');
  setFlagsFromString('--heap-growing-percent=50');
}
