import type { Database } from '#database';
import { errors, type AdapterPayload } from 'oidc-provider';
import { MoreThan } from 'typeorm';
import { hashSecret } from '../credentials/secrets.js';
import { secondsFromNow } from '../sessions/session-store.js';
import type { Tables } from '../storage/tables.js';

// Anybody can start a sign-in, so these bound what strangers can store.
const MAX_PARAMETER_BYTES = 32 * 1024;
const MAX_INTERACTIONS = 20_000;

export function interactionAdapter(database: Database, tables: Tables) {
  const { interactions } = tables.on(database);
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
      // The oldest give way. Refusing new ones would let one burst bar every sign-in until it has expired.
      await database.query('delete from oauth_interactions where ordinal <= $1', [
        Number(added!.ordinal) - MAX_INTERACTIONS,
      ]);
    },
    async find(id: string): Promise<AdapterPayload | undefined> {
      const found = await interactions.findOneBy({ hash: hashSecret(id), expiresAt: MoreThan(new Date()) });
      return found?.payload as AdapterPayload | undefined;
    },
    async destroy(id: string): Promise<void> {
      await interactions.delete({ hash: hashSecret(id) });
    },
  };
}
