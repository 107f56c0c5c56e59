import { peakMegabytesOf } from '#testing';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import type { Installation } from './installation.js';
import { secondsOf } from './timing.js';

export const THIS_CHECKOUT = join(import.meta.dirname, '../../..');

/** Runs a checkout's command line as the installation's owner. */
export async function runCli({ ordna }: Installation, args: string[], checkout = THIS_CHECKOUT) {
  let megabytes = 0;
  const seconds = await secondsOf(async () => {
    const env = { ...process.env, ORDNA_URL: ordna.url, ORDNA_TOKEN: ordna.credentials.token };
    const main = join(checkout, 'dist/apps/cli/src/main.js');
    const child = spawn(process.execPath, [main, ...args], { env, stdio: 'ignore' });
    const sampler = setInterval(() => (megabytes = peakMegabytesOf(child.pid) || megabytes), 250);
    const [status] = (await once(child, 'exit')) as [number];
    clearInterval(sampler);
    if (status !== 0) throw new Error(`ordna ${args.join(' ')} ended with status ${status}`);
  });
  return { seconds, megabytes };
}
