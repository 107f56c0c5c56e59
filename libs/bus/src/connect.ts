import type { Settings } from '#settings';
import { connect, type ConnectionOptions, type NatsConnection } from '@nats-io/transport-node';
import { setTimeout } from 'node:timers/promises';
import type { Logger } from 'pino';
import { natsAccess } from './nats-access.js';

const REPEAT_REASON_MS = 10_000;
const TRIAL_INTERVAL_MS = 2000;
const TRIAL_TIMEOUT_MS = 5000;

const ADVICE: [RegExp, string][] = [
  [/self.signed|unable to (verify|get)/i, 'Name a private authority in ORDNA_NATS_CA_FILE.'],
  [/alert.*(certificate|unknown ca)/i, 'Check ORDNA_NATS_CERT_FILE and ORDNA_NATS_KEY_FILE.'],
  [/authorization|authentication/i, 'Check the credentials in ORDNA_NATS_URL or ORDNA_NATS_CREDS_FILE.'],
];

/** Waits for NATS to come up, and reconnects for as long as the process lives. Each wait logs its reason. */
export async function connectToNats(
  settings: Settings,
  name: string,
  log: Logger,
  signal?: AbortSignal,
): Promise<NatsConnection> {
  const options: ConnectionOptions = {
    ...natsAccess(settings),
    name,
    maxReconnectAttempts: -1,
    reconnectTimeWait: 250,
    ignoreAuthErrorAbort: true,
    pingInterval: 5000,
    maxPingOut: 4,
    noAsyncTraces: true,
  };
  const explainWait = explainer(log, 'Waiting for NATS');
  for (;;) {
    try {
      await tryToConnect(settings);
      const connection = await connect(options);
      void explainTroubles(connection, settings, explainWait, explainer(log, 'NATS reports an error'));
      return connection;
    } catch (error) {
      explainWait(error);
      await setTimeout(250, undefined, { signal });
    }
  }
}

/** A client that reconnects keeps its reasons to itself: a refused certificate shows as a timeout, or not at all. */
async function tryToConnect(settings: Settings): Promise<void> {
  const trial = await connect({ ...natsAccess(settings), reconnect: false, timeout: TRIAL_TIMEOUT_MS });
  await trial.close();
}

type Explain = (error: unknown) => void;

/** A new reason is logged at once, and a lasting one now and then. */
function explainer(log: Logger, message: string): Explain {
  const told = new Set<string>();
  return (error) => {
    // OpenSSL's messages begin with a thread's id, and end with a place in its source.
    const text = String(error).replace(/\w+:error:\w+:SSL routines:\w*:([^:]+):.*/s, '$1');
    const advice = ADVICE.find(([pattern]) => pattern.test(text))?.[1];
    const reason = advice ? `${text}. ${advice}` : text;
    if (told.has(reason)) return;
    told.add(reason);
    void setTimeout(REPEAT_REASON_MS, undefined, { ref: false }).then(() => told.delete(reason));
    log.warn({ reason }, message);
  };
}

async function explainTroubles(
  connection: NatsConnection,
  settings: Settings,
  explainWait: Explain,
  explainError: Explain,
): Promise<void> {
  let trialAt = 0;
  for await (const status of connection.status()) {
    if (status.type === 'error') explainError(status.error);
    if (status.type !== 'reconnecting' || performance.now() < trialAt) continue;
    trialAt = performance.now() + TRIAL_INTERVAL_MS;
    tryToConnect(settings).catch(explainWait);
  }
}
