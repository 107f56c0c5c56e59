import { SERVICE_NAMES } from '#contracts';
import type { StartService } from '#service';
import { Settings } from '#settings';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { flushCompileCache, setSourceMapsSupport } from 'node:module';
import { z } from 'zod';
import { stopRequested } from './stop-requested.js';

const STOP_MS = 10_000;

export async function serve(names: string[]): Promise<never> {
  const unknown = names.find((name) => !SERVICE_NAMES.some((service) => service === name));
  if (unknown)
    throw new Error(`There is no service "${unknown}". The services are ${SERVICE_NAMES.join(', ')}.`);

  const settings = new Settings(process.env);
  const stopping = stopRequested();
  let isReady = false;
  await serveHealth(settings, () => isReady);
  // Logged stack traces then name the TypeScript files.
  setSourceMapsSupport(true, { nodeModules: false });
  const starters = await Promise.all([...new Set(names)].map(loadService));
  // Flushing blocks the event loop, so do it before any service takes requests.
  flushCompileCache();
  const starting = Promise.all(starters.map((start) => start(settings)));
  // On a stop during start-up, exit without waiting: no service has work to finish yet.
  const services = await Promise.race([starting, stopping.then(() => [])]).catch(abort);
  isReady = services.length > 0;
  if (isReady && process.connected) process.send?.('ready');

  await stopping;
  isReady = false;
  setTimeout(() => abort(new Error(`Still not stopped after ${STOP_MS} ms`)), STOP_MS);
  await Promise.all(services.map((service) => service.stop())).catch(abort);
  process.exit(0);
}

/** Loaded by path, since an app never imports another. */
async function loadService(name: string): Promise<StartService> {
  const main = new URL(`../../../${name}/src/main.js`, import.meta.url);
  return ((await import(main.href)) as { start: StartService }).start;
}

/** A service that failed half-way holds connections, which would keep the process alive. */
function abort(error: unknown): never {
  const { message, stack } = error instanceof Error ? error : new Error(String(error));
  const entry = { level: 'fatal', time: new Date().toISOString(), pid: process.pid, msg: message, stack };
  process.stderr.write(`${JSON.stringify(entry)}\n`);
  process.exit(1);
}

/** Lets a container's health check reach a service that has no HTTP of its own. */
async function serveHealth(settings: Settings, isReady: () => boolean): Promise<void> {
  const port = settings.read('ORDNA_HEALTH_PORT', z.coerce.number().int().min(1).max(65_535).optional());
  if (!port) return;
  const server = createServer(({ url }, response) => {
    const answer = (code: number, status: string) =>
      response.writeHead(code, { 'content-type': 'application/json' }).end(JSON.stringify({ status }));
    if (url === '/health/live') answer(200, 'live');
    else if (url !== '/health/ready') response.writeHead(404).end();
    else if (isReady()) answer(200, 'ready');
    else answer(503, 'unavailable');
  });
  await once(server.listen(port, settings.host).unref(), 'listening');
}
