import { RETRY_PAUSE_MS } from '#waiting';
import { Redis, type RedisOptions } from 'ioredis';

/** Longer than a worker's blocking wait for a job. */
const SILENCE_MS = 12_000;
const RECONNECT_AND_RESEND = 2;

/** After a failover, the old primary keeps its connections open, and refuses what they send. */
const DEMOTED = /READONLY|UNBLOCKED/;
const CLUSTERED = /^(CROSSSLOT|CLUSTERDOWN|MOVED)/;

export class RedisClusterError extends Error {
  constructor() {
    super(
      'it runs in cluster mode, which Ordna does not support. Set ORDNA_REDIS_URL to a Redis without cluster mode, ' +
        'or leave it unset to keep the queues in PostgreSQL',
    );
  }
}

/** Has no `cause`, since a health check would show the cause in place of this message. */
class RedisReplicaError extends Error {
  constructor() {
    super('its address leads to a replica, which takes no writes');
  }
}

/** Connects again whenever the connection breaks, goes silent or turns out to lead to a replica. */
export function connectToRedis(url: string, options: RedisOptions): Redis {
  return new Redis(url, {
    retryStrategy: () => RETRY_PAUSE_MS,
    reconnectOnError: ({ message }) => DEMOTED.test(message) && RECONNECT_AND_RESEND,
    connectTimeout: 5000,
    socketTimeout: SILENCE_MS,
    ...options,
  }).on('error', () => undefined);
}

/** Writes two keys at once, as a queue does, over a connection of its own. Throws the reason if that fails. */
export async function tryRedis(url: string, namespace: string): Promise<void> {
  const redis = connectToRedis(url, { retryStrategy: null, reconnectOnError: null, socketTimeout: 2500 });
  let connectionError: unknown;
  redis.on('error', (error) => (connectionError ??= error));
  const [one, other] = [`${namespace}:probe:1`, `${namespace}:probe:2`];
  try {
    await redis.mset(one, '', other, '');
    await redis.del(one, other);
  } catch (error) {
    const { message } = error as Error;
    if (CLUSTERED.test(message)) throw new RedisClusterError();
    if (DEMOTED.test(message)) throw new RedisReplicaError();
    throw connectionError ?? error;
  } finally {
    redis.disconnect();
  }
}
