import type { Sql } from '#database';

/** A principal's password or a client's secret. */
export interface Credential {
  identityId: string;
  hash: string;
  /** Only a temporary password expires. */
  expiresAt: string | null;
  /** False for a temporary password that has expired, or has had its one sign-in. */
  isUsable: boolean;
}

export async function findCredential(sql: Sql, identityId: string): Promise<Credential | undefined> {
  const [credential] = await sql.query<Credential>(
    `select identity_id as "identityId", hash, expires_at as "expiresAt",
            not is_spent and coalesce(expires_at > $2, true) as "isUsable"
       from credentials where identity_id = $1`,
    [identityId, new Date()],
  );
  return credential;
}

export async function storeCredential(
  sql: Sql,
  identityId: string,
  hash: string,
  expiresAt: Date | null = null,
): Promise<void> {
  await sql.query(
    `insert into credentials values ($1, $2, $3, false)
     on conflict (identity_id) do update set hash = $2, expires_at = $3, is_spent = false`,
    [identityId, hash, expiresAt],
  );
}
