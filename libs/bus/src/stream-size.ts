import type { JetStreamManager } from '@nats-io/jetstream';

/** An installation has two streams, and may not be alone in its account. */
const SHARE_OF_FREE_STORE = 1 / 4;

/**
 * The `max_bytes` for a new stream: as much of `wantedBytes` as the account allows. It is undefined unless the
 * account demands one, since a size reserves room that the stream seldom uses.
 */
export async function streamSize(
  manager: JetStreamManager,
  wantedBytes: number,
  copies: number,
): Promise<number | undefined> {
  const account = await manager.getAccountInfo();
  const tier = account.tiers?.[`R${copies}`];
  const { limits, storage, reserved_storage: reserved = 0 } = tier ?? account;
  if (!limits.max_bytes_required) return undefined;

  // A tier's limit is for one copy. Without tiers each copy counts, though the reserved bytes are told once.
  const free = limits.max_storage / (tier ? 1 : copies) - Math.max(reserved, storage / copies);
  const bounds = [limits.storage_max_stream_bytes, Math.floor(free * SHARE_OF_FREE_STORE)];
  // No limit is told as 0 or -1. In a full account, the server's refusal then gives the reason.
  return Math.min(wantedBytes, ...bounds.filter((bytes) => bytes > 0));
}
