import { setFlagsFromString } from 'node:v8';

/**
 * An import or export holds little, but makes garbage quickly, and V8 answers that by growing its heap to some
 * hundreds of megabytes. These two settings are read at each collection, so they work after start-up.
 */
export function keepHeapLean(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--heap-growing-percent=50');
}
