import { forbidden, type Access } from '#access';
import { ApiError, UUID_PATTERN, type ListQuery } from '#contracts';
import { Database, type Sql } from '#database';
import { Injectable } from '@nestjs/common';
import type { Conditions } from '../lists/conditions.js';
import { readPage, type ListSource, type Page } from '../lists/read-page.js';
import { emailKey } from '../storage/comparison-keys.js';
import type { Identity, IdentityType } from './identity.js';

/** The facts about an identity that are not kept in the event log. */
interface Usage {
  lastActiveAt: string | null;
  hasCredential: boolean;
  credentialExpiresAt: string | null;
  hasSecondFactor: boolean;
  linkedIssuers: string[];
}

export type IdentityRecord = Omit<Identity, 'lastModified' | 'formerEmailKeys'> & Usage;

const USAGE_COLUMNS = `last_active_at as "lastActiveAt", hash is not null as "hasCredential",
  expires_at as "credentialExpiresAt",
  exists (select from second_factors factor where factor.identity_id = id and is_confirmed) as "hasSecondFactor",
  array(select issuer from provider_accounts account where account.identity_id = id order by issuer) as "linkedIssuers"`;
const USAGE_JOINS = `left join identity_activity activity on activity.identity_id = id
  left join credentials on credentials.identity_id = id`;

const COMMON_SORT_KEYS = {
  name: { sql: 'name_key', type: 'text' },
  created: { sql: 'created_at', type: 'timestamptz' },
  createdAt: { sql: 'created_at', type: 'timestamptz' },
  lastActiveAt: { sql: 'last_active_at', type: 'timestamptz' },
  suspendedAt: { sql: 'suspended_at', type: 'timestamptz' },
} as const;

const SORT_KEYS: Record<IdentityType, ListSource['sortKeys']> = {
  principal: { ...COMMON_SORT_KEYS, email: { sql: 'email_key', type: 'text' } },
  client: { ...COMMON_SORT_KEYS, type: { sql: 'client_type', type: 'text' } },
};

const SOURCE = {
  columns: `id, version, type, is_system as "isSystem", properties, roles, acl, attributes,
    created_at as "createdAt", suspended_at as "suspendedAt", ${USAGE_COLUMNS}`,
  from: `identity_records ${USAGE_JOINS}`,
  id: { sql: 'id', pattern: UUID_PATTERN },
  searched: ['name_key', 'email_key'],
};

/** The ACE resource that covers all identities of a type. */
export const collectionOf = (type: IdentityType) => ['iam', `${type}s`];

export function noSuchIdentity(type: IdentityType, id: string): ApiError {
  return new ApiError('NOT_FOUND', `There is no ${type} ${id}`);
}

/** Reads principals and clients. */
@Injectable()
export class IdentityRecords {
  constructor(private readonly database: Database) {}

  async find(type: IdentityType, id: string, sql: Sql = this.database): Promise<IdentityRecord | undefined> {
    return UUID_PATTERN.test(id) ? this.findWhere(sql, 'type = $1 and id = $2', [type, id]) : undefined;
  }

  findByEmail(email: string, sql: Sql = this.database): Promise<IdentityRecord | undefined> {
    return this.findWhere(sql, 'email_key = $1', [emailKey(email)]);
  }

  async read(access: Access, type: IdentityType, id: string): Promise<IdentityRecord> {
    access.demand([...collectionOf(type), id], ['read']);
    const record = await this.find(type, id);
    if (!record) throw noSuchIdentity(type, id);
    return record;
  }

  /** A caller whose grants name single identities gets a list of just those. */
  list(
    access: Access,
    type: IdentityType,
    query: ListQuery & { includeSuspended?: boolean },
    addFilters: (conditions: Conditions) => void,
  ): Promise<Page<IdentityRecord>> {
    const grants = access
      .grantsOn(collectionOf(type), ['read'])
      .filter((grant) => grant.attributes.length === 0);
    if (grants.length === 0) throw forbidden(collectionOf(type), ['read']);
    const ids = grants.map(({ id }) => id);
    const selection = {
      addVisibility(where: Conditions) {
        where.add((wanted) => `type = ${wanted}`, type);
        if (ids.every(Boolean)) where.add((granted) => `id::text = any(${granted})`, ids);
      },
      addFilters(where: Conditions) {
        if (!query.includeSuspended) where.add('suspended_at is null');
        addFilters(where);
      },
    };
    return readPage(this.database, { ...SOURCE, sortKeys: SORT_KEYS[type] }, selection, query);
  }

  /** Builds the record from `identity`, for a transaction whose events are not in the read model yet. */
  async recordOf(sql: Sql, identity: Identity): Promise<IdentityRecord> {
    const [usage] = await sql.query<Usage>(
      `select ${USAGE_COLUMNS} from (select $1::uuid as id) given ${USAGE_JOINS}`,
      [identity.id],
    );
    return { ...identity, ...usage! };
  }

  private async findWhere(sql: Sql, condition: string, values: unknown[]) {
    const statement = `select ${SOURCE.columns} from ${SOURCE.from} where ${condition}`;
    return (await sql.query<IdentityRecord>(statement, values))[0];
  }
}
