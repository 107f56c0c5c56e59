// Plain JavaScript, since it must run on Node.js 20 and before anything is built.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { delimiter, dirname } from 'node:path';

const RELAUNCHED = 'ORDNA_RELAUNCHED';

/** On an older Node.js, runs this same command under the one that npm installed, and never returns. */
export async function switchToNode24() {
  if (process.env[RELAUNCHED]) {
    delete process.env[RELAUNCHED];
    // The parent cannot forward a kill -9, but its death closes the IPC channel.
    process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
    process.channel?.unref();
  }
  if (Number.parseInt(process.versions.node) >= 24) return;

  const node = bundledNode();
  const env = { ...process.env, [RELAUNCHED]: '1', PATH: dirname(node) + delimiter + process.env.PATH };
  const stdio = ['inherit', 'inherit', 'inherit', 'ipc'];
  process.exit(await runToEnd(node, process.argv.slice(1), { env, stdio }));
}

/** Passes signals on to the command, and gives its exit status. */
export async function runToEnd(command, args, options) {
  const child = spawn(command, args, { stdio: 'inherit', ...options });
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
  const passOn = (signal) => child.kill(signal);
  for (const signal of signals) process.on(signal, passOn);
  const [status, endedBy] = await once(child, 'exit');
  for (const signal of signals) process.off(signal, passOn);
  return status ?? 128 + constants.signals[endedBy];
}

function bundledNode() {
  try {
    return createRequire(import.meta.url).resolve(`node-${process.platform}-${process.arch}/bin/node`);
  } catch {
    console.error(
      `error: Ordna needs Node.js 24. This is ${process.version}, and npm installed no newer one.`,
    );
    process.exit(1);
  }
}
