import { ApiError, quoted, type ListQuery, type Role } from '#contracts';
import { Database } from '#database';
import { Injectable } from '@nestjs/common';
import { etagOf } from '../directory/preconditions.js';
import type { Conditions } from '../lists/conditions.js';
import { readPage, type ListSource } from '../lists/read-page.js';
import { ROLE_KEY, type RoleState } from './role.js';
import { isSystemRole } from './system-roles.js';

const byKey = { sql: 'lower(key)', type: 'text' } as const;
const byAge = { sql: 'created_at', type: 'timestamptz' } as const;

const SOURCE: ListSource = {
  columns:
    'key, version, description, acl, requires_second_factor as "requiresSecondFactor", created_at as "createdAt"',
  from: 'roles',
  id: { sql: 'key', pattern: ROLE_KEY },
  searched: ['lower(key)', 'description_key'],
  sortKeys: {
    name: byKey,
    key: byKey,
    description: { sql: 'description_key', type: 'text' },
    created: byAge,
    createdAt: byAge,
  },
};

@Injectable()
export class RoleRecords {
  constructor(private readonly database: Database) {}

  async read(key: string): Promise<Role> {
    const [role] = await this.database.query<RoleState>(
      `select ${SOURCE.columns} from roles where key = $1`,
      [key],
    );
    if (!role) throw noSuchRole(key);
    return describeRole(role);
  }

  async list(query: ListQuery & { includeSystem?: boolean }) {
    const addFilters = (where: Conditions) => {
      if (query.includeSystem === false) where.add(`not starts_with(key, 'system:')`);
    };
    const { rows, info } = await readPage<RoleState>(this.database, SOURCE, { addFilters }, query);
    return { roles: rows.map(describeRole), ...info };
  }
}

export function describeRole({
  key,
  description,
  acl,
  requiresSecondFactor,
  createdAt,
  version,
}: RoleState): Role {
  const etag = etagOf(key, version);
  return {
    key,
    description,
    acl: { entries: acl },
    requiresSecondFactor,
    isSystem: isSystemRole(key),
    createdAt,
    etag,
  };
}

export function noSuchRole(key: string): ApiError {
  return new ApiError('NOT_FOUND', `There is no role ${quoted(key)}`);
}
