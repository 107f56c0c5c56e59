import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { ManagedProcess } from './managed-process.js';

const packageRoot = dirname(createRequire(import.meta.url).resolve('ordna/package.json'));

/** V8 sizes its heap by the machine's memory. These keep a service under 500 MB, buffers included. */
const HEAP_LIMITS = ['--max-old-space-size=320', '--max-semi-space-size=16'];
/** With V8's default initial heap, a busy service runs two full garbage collections a second. */
const INITIAL_HEAP = '--initial-old-space-size=112';
/** Makes glibc return large freed buffers to the system. By default it keeps those of up to 32 MB. */
const ALLOCATOR = { MALLOC_MMAP_THRESHOLD_: '1048576', MALLOC_TRIM_THRESHOLD_: '16777216' };

/** `ordna serve SERVICE...` as a child process. */
export function serviceProcess(
  name: string,
  services: readonly string[],
  folder: string,
  env: NodeJS.ProcessEnv,
): ManagedProcess {
  const hasOwnLimits = services.length > 1 || env.NODE_OPTIONS?.includes('--max-old-space-size');
  const cli = join(packageRoot, 'dist', 'apps', 'cli', 'src', 'main.js');
  const args = [...(hasOwnLimits ? [] : HEAP_LIMITS), INITIAL_HEAP, cli, 'serve', ...services];
  return new ManagedProcess({
    name,
    folder,
    command: process.execPath,
    args,
    // Read at each start, so that a restart takes up changed settings.
    get env() {
      return { ...ALLOCATOR, ...env };
    },
  });
}
