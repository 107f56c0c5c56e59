import { pause } from './retry.js';

interface Locks {
  request(
    name: string,
    options: { ifAvailable: true },
    work: (lock: object | null) => Promise<void>,
  ): Promise<void>;
}

/**
 * How long a browser tab keeps the lock on a used refresh token. Other tabs can see a released lock before they see
 * the new token in storage, and would then use the old token again.
 */
const KEPT_MS = 'document' in globalThis ? 60_000 : 0;

/** Uses a refresh token unless another tab or client has claimed it, and says whether it did. */
export function spendUnlessClaimed(refreshToken: string, use: () => Promise<void>): Promise<boolean> {
  const locks = (globalThis as { navigator?: { locks?: Locks } }).navigator?.locks;
  if (!locks) return use().then(() => true);
  return new Promise((resolve, reject) => {
    const whileClaimed = async (lock: object | null) => {
      if (!lock) return resolve(false);
      await use();
      resolve(true);
      await pause(KEPT_MS);
    };
    locks.request(`ordna-refresh ${refreshToken}`, { ifAvailable: true }, whileClaimed).catch(reject);
  });
}
