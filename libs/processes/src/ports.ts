import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';

/** Ports already given out, whose servers may not be listening yet. */
const handedOut = new Set<number>();

/** Rejects as `listen` would, with a code such as EADDRINUSE. */
export async function assertCanListen(port: number, host = '127.0.0.1'): Promise<void> {
  const server = createServer((socket) => socket.destroy()).listen(port, host);
  await once(server, 'listening');
  handedOut.add(port);
  await once(server.close(), 'close');
}

/** Picks below the ephemeral range, where an outgoing connection could take the port during a restart. */
export async function freePort(): Promise<number> {
  for (;;) {
    const port = randomInt(10_000, 32_000);
    if (handedOut.has(port)) continue;
    handedOut.add(port);
    try {
      await assertCanListen(port);
      return port;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    }
  }
}
