import type { Settings } from '#settings';
import { retry, RETRY_PAUSE_MS, ThrottledWarnings } from '#waiting';
import { connect, type ConnectionOptions, type NatsConnection } from '@nats-io/transport-node';
import type { Logger } from 'pino';
import { natsAccess } from './nats-access.js';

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
    reconnectTimeWait: RETRY_PAUSE_MS,
    ignoreAuthErrorAbort: true,
    // A silent connection is replaced after ten seconds, when the requests on it are given up.
    pingInterval: 2000,
    maxPingOut: 4,
    noAsyncTraces: true,
  };
  const explainWait = explainer(log, 'Waiting for NATS');
  const connection = await retry({ when: () => true, until: signal, onFailure: explainWait }, async () => {
    await tryToConnect(settings);
    return connect(options);
  });
  void explainTroubles(connection, settings, explainWait, explainer(log, 'NATS reports an error'));
  return connection;
}

/** A trial connection, to learn why connecting fails: the NATS client hides the cause when it reconnects. */
async function tryToConnect(settings: Settings): Promise<void> {
  const trial = await connect({ ...natsAccess(settings), reconnect: false, timeout: TRIAL_TIMEOUT_MS });
  await trial.close();
}

type Explain = (error: unknown) => void;

function explainer(log: Logger, message: string): Explain {
  const warnings = new ThrottledWarnings(log);
  return (error) => {
    // OpenSSL's messages begin with a thread's id, and end with a place in its source.
    const text = String(error).replace(/\w+:error:\w+:SSL routines:\w*:([^:]+):.*/s, '$1');
    const advice = ADVICE.find(([pattern]) => pattern.test(text))?.[1];
    warnings.warn({}, `${message}: ${advice ? `${text}. ${advice}` : text}`);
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
