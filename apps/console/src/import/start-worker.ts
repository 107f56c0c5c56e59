import { client, accessToken } from '../session/client.js';
import type { FromWorker, Job, ToWorker } from './messages.js';
import workerUrl from './worker/import-worker.js?worker&url';

interface TrustedTypes {
  createPolicy(
    name: string,
    rules: { createScriptURL: () => string },
  ): { createScriptURL(url: string): string };
}

/** The content policy lets no script start from a plain string. This one allows only the worker's own file. */
const policy = (globalThis as { trustedTypes?: TrustedTypes }).trustedTypes?.createPolicy('import-worker', {
  createScriptURL: () => workerUrl,
});

export interface RunningJob {
  /** Lets the orders that are on their way arrive. */
  stop(): void;
  kill(): void;
}

export function startWorker(
  job: Omit<Job, 'url'>,
  hear: (message: Exclude<FromWorker, { type: 'needsToken' }>) => void,
): RunningJob {
  const worker = new Worker(policy?.createScriptURL(workerUrl) ?? workerUrl, { type: 'module' });
  const tell = (message: ToWorker) => worker.postMessage(message);
  const listening = new AbortController();
  const kill = () => {
    listening.abort();
    worker.terminate();
  };

  async function sendToken(isRefused: boolean) {
    // Any request of the page renews an expired token.
    if (isRefused) await client.auth.me().catch(() => undefined);
    tell({ type: 'token', token: accessToken() });
  }

  function onMessage(message: FromWorker) {
    if (message.type === 'needsToken') return void sendToken(message.isRefused);
    if (message.type === 'ended') {
      kill();
      // So that the page's next search finds the new orders.
      if (BigInt(message.position ?? 0) > BigInt(client.position ?? 0)) client.position = message.position;
    }
    hear(message);
  }

  worker.addEventListener('message', ({ data }: MessageEvent<FromWorker>) => onMessage(data), listening);
  worker.addEventListener(
    'error',
    () =>
      onMessage({
        type: 'ended',
        error: 'The importer could not run in this tab. Reload the page, and try again.',
      }),
    listening,
  );
  tell({ type: 'start', job: { ...job, url: client.url } });
  return { stop: () => tell({ type: 'stop' }), kill };
}
