const MB = 1024 * 1024;

/** Each limit can be overridden by the environment variable that `limitVariable` names. */
export const DEFAULT_LIMITS = {
  requestBytes: 8 * MB,
  requestDepth: 64,
  requestValues: 50_000,
  dataValues: 750_000,
  navigationDepth: 8,
  navigations: 50,
  pageSize: 1000,
  responseBytes: 64 * MB,
  filterBytes: 16 * 1024,
  filterDepth: 32,
  phraseCharacters: 1000,
  phraseTerms: 32,
  orderLines: 20_000,
  actorParts: 20_000,
  actorBytes: 24 * MB,
  actorValues: 1_000_000,
  queryMs: 30_000,
  indexWaitMs: 10_000,
  lockWaitMs: 30_000,
  replicaLagMs: 30_000,
  requestsInFlight: 512,
  bytesInFlight: 96 * MB,
  unreadAnswerBytes: 256 * MB,
  signalBytes: 16 * 1024,
  signals: 2000,
  signalStreams: 1000,
  subscriptions: 10_000,
  subscriptionsPerIdentity: 1024,
  liveQueriesPerIdentity: 128,
  webhooks: 256,
  webhooksPerIdentity: 32,
};

export type Limits = typeof DEFAULT_LIMITS;

/** `requestBytes` is `ORDNA_LIMIT_REQUEST_BYTES`. */
export function limitVariable(name: keyof Limits): string {
  return `ORDNA_LIMIT_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}
