import { setFlagsFromString } from 'node:v8';

/**
 * An import or export holds little, but makes garbage quickly, and V8 answers that by growing its heap to some
 * hundreds of megabytes. These settings are read at each collection, so they work after start-up.
 */
export function keepHeapLean(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
  // In so small a space, starting threads costs more than they save.
  setFlagsFromString('--no-parallel-scavenge');
  setFlagsFromString('--heap-growing-percent=50');
}
