// Usage: dev.js [FLAGS OF ordna up]. Runs Ordna with the console on Vite's dev server, and follows every saved file.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, watch } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { prepareCheckout, root } from './checkout.js';

const SETTLE_MS = 150;

await prepareCheckout();
process.chdir(root);
const { compileFile, isCompiled } = await import('./compile.js');
const { SERVICE_NAMES } = await import('#contracts');
const { createServer } = await import('vite');

const up = spawn(process.execPath, ['dist/apps/cli/src/main.js', 'up', '--demo', ...process.argv.slice(2)], {
  stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
});
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => up.kill(signal));
createInterface(up.stdout).on('line', (line) => {
  console.log(line);
  const gateway = /^Ordna is ready at (\S+)/.exec(line)?.[1];
  if (gateway) void serveConsole(gateway);
});

const changed = new Set();
let settling;
for (const folder of ['apps', 'libs']) {
  watch(folder, { recursive: true }, (_event, name) => {
    const path = join(folder, name ?? '');
    if (!isCompiled(path) || !path.includes('/src/') || path.startsWith('apps/console/')) return;
    changed.add(path);
    clearTimeout(settling);
    settling = setTimeout(applyChanges, SETTLE_MS);
  });
}

const [status] = await once(up, 'exit');
process.exit(status ?? 1);

async function serveConsole(gateway) {
  const proxy = { '^/(resources|auth|oauth|graphql|health|docs|openapi)': gateway };
  const vite = await createServer({ root: 'apps/console', base: '/', server: { host: '127.0.0.1', proxy } });
  console.log(`The console, with hot reloading, is at ${(await vite.listen()).resolvedUrls.local[0]}`);
}

async function applyChanges() {
  const paths = [...changed].filter((path) => existsSync(path));
  changed.clear();
  try {
    await Promise.all(paths.map(compileFile));
  } catch (error) {
    return console.error(error.message);
  }
  const reaches = (service) => (path) => path.startsWith('libs/') || path.startsWith(`apps/${service}/`);
  up.send({ restart: SERVICE_NAMES.filter((service) => paths.some(reaches(service))) });
}
