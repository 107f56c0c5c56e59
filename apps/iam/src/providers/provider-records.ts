import type { Rights } from '#access';
import { ApiError, PROVIDER_KEY, quoted, type IdentityProvider, type ListQuery } from '#contracts';
import { Database, type Sql } from '#database';
import { Settings } from '#settings';
import { Injectable } from '@nestjs/common';
import { etagOf } from '../directory/preconditions.js';
import { readPage, type ListSource } from '../lists/read-page.js';
import type { ProviderState } from './provider.js';

export interface ProviderRecord extends ProviderState {
  clientSecret: string | null;
  /** The rights of whoever saved it last. It admits nobody who holds more. */
  ceiling: Rights;
}

const byAge = { sql: 'created_at', type: 'timestamptz' } as const;

const SOURCE: ListSource = {
  columns: 'key, version, definition, created_at as "createdAt", client_secret as "clientSecret", ceiling',
  from: 'providers join provider_secrets using (key)',
  id: { sql: 'key', pattern: PROVIDER_KEY },
  searched: ['lower(key)', 'name_key'],
  sortKeys: {
    name: { sql: 'name_key', type: 'text' },
    key: { sql: 'lower(key)', type: 'text' },
    created: byAge,
    createdAt: byAge,
  },
};

export const callbackOf = (publicUrl: string, key: string) => `${publicUrl}/auth/providers/${key}/callback`;

export function noSuchProvider(key: string): ApiError {
  return new ApiError('NOT_FOUND', `There is no provider ${quoted(key)}`);
}

@Injectable()
export class ProviderRecords {
  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  async find(key: string, sql: Sql = this.database): Promise<ProviderRecord | undefined> {
    return (
      await sql.query<ProviderRecord>(`select ${SOURCE.columns} from ${SOURCE.from} where key = $1`, [key])
    )[0];
  }

  async read(key: string): Promise<ProviderRecord> {
    const provider = await this.find(key);
    if (!provider) throw noSuchProvider(key);
    return provider;
  }

  async list(query: ListQuery) {
    const { rows, info } = await readPage<ProviderRecord>(this.database, SOURCE, { addFilters() {} }, query);
    return { providers: rows.map((row) => this.describe(row)), ...info };
  }

  /** What anybody may know, for the buttons of a sign-in page. */
  offered(): Promise<{ key: string; name: string }[]> {
    return this.database.query(
      `select key, definition ->> 'name' as name from providers order by name_key, key`,
    );
  }

  describe({ key, version, definition, createdAt, clientSecret }: ProviderRecord): IdentityProvider {
    const redirectUri = callbackOf(this.settings.publicUrl, key);
    return {
      key,
      ...definition,
      hasSecret: clientSecret !== null,
      redirectUri,
      createdAt,
      etag: etagOf(key, version),
    };
  }
}
