import type { JetStreamManager } from '@nats-io/jetstream';

/** Ordna creates two streams, and may share its NATS account with other applications. */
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

  // A tier's limit applies to one copy. Without tiers, the limit and `storage` count every copy, but `reserved` only
  // one.
  const free = limits.max_storage / (tier ? 1 : copies) - Math.max(reserved, storage / copies);
  const bounds = [limits.storage_max_stream_bytes, Math.floor(free * SHARE_OF_FREE_STORE)];
  // NATS reports "no limit" as 0 or -1. A full account is skipped too, so that NATS refuses with its own reason.
  return Math.min(wantedBytes, ...bounds.filter((bytes) => bytes > 0));
}
