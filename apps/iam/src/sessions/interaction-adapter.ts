import type { Database } from '#database';
import { errors, type AdapterPayload } from 'oidc-provider';
import { hashSecret } from '../storage/secrets.js';
import { secondsFromNow } from './session-store.js';

// Starting a sign-in needs no token, so these bound what anonymous requests can store.
const MAX_PARAMETER_BYTES = 32 * 1024;
const MAX_INTERACTIONS = 20_000;

export function interactionAdapter(database: Database) {
  return {
    async upsert(id: string, payload: AdapterPayload, expiresIn: number): Promise<void> {
      const values = [hashSecret(id), JSON.stringify(payload), secondsFromNow(expiresIn)];
      const updated = await database.query(
        'update oauth_interactions set payload = $2, expires_at = $3 where hash = $1 returning 1',
        values,
      );
      if (updated.length > 0) return;
      if (Buffer.byteLength(JSON.stringify(payload.params ?? {})) > MAX_PARAMETER_BYTES) {
        throw new errors.InvalidRequest(`the parameters pass the limit of ${MAX_PARAMETER_BYTES} bytes`);
      }
      const [added] = await database.query<{ ordinal: string }>(
        `insert into oauth_interactions (hash, payload, expires_at) values ($1, $2, $3)
         on conflict (hash) do update set payload = excluded.payload returning ordinal`,
        values,
      );
      // Evict the oldest. If new ones were refused instead, one burst would block all sign-ins until it expired.
      await database.query('delete from oauth_interactions where ordinal <= $1', [
        Number(added!.ordinal) - MAX_INTERACTIONS,
      ]);
    },
    async find(id: string): Promise<AdapterPayload | undefined> {
      const [found] = await database.query<{ payload: AdapterPayload }>(
        'select payload from oauth_interactions where hash = $1 and expires_at > $2',
        [hashSecret(id), new Date()],
      );
      return found?.payload;
    },
    async destroy(id: string): Promise<void> {
      await database.query('delete from oauth_interactions where hash = $1', [hashSecret(id)]);
    },
  };
}
