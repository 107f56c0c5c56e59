import { rightsOf, type Access } from '#access';
import { recordAudit } from '#audit';
import { ApiError, type Caller, type Deed } from '#contracts';
import type { Sql } from '#database';
import type { Committed } from '#event-store';
import type { Model } from '#graph-model';
import { Injectable } from '@nestjs/common';
import { identityDeed, resourceOf } from '../audit/deeds.js';
import { demandAuthorityOver, demandRightToAssign, demandRightToGrant } from '../directory/authority.js';
import { Directory } from '../directory/directory.js';
import { checkEtag, etagOf, type Conditional } from '../directory/preconditions.js';
import { identityAggregate, type IdentityStream } from '../identities/identity-aggregate.js';
import { collectionOf, noSuchIdentity } from '../identities/identity-records.js';
import type { Identity, IdentityType } from '../identities/identity.js';
import { Leases } from '../leases/leases.js';
import { loadAssignedRoles, loadRoleAcls } from '../roles/role-acls.js';
import { OWNER_ROLE } from '../roles/system-roles.js';

export interface EditRequest extends Conditional {
  caller: Caller;
  address: string | undefined;
  access: Access;
  params: { id: string };
}

export interface Edit {
  type: IdentityType;
  request: EditRequest;
  permission?: 'write' | 'delete';
  mayCreate?: boolean;
  /** What the audit trail says of a change that the identity's own state does not show. */
  deed?: Omit<Deed, 'resource'>;
}

/** Runs every change that a caller makes to an identity, so that all get the same access checks. */
@Injectable()
export class IdentityEditor {
  constructor(
    private readonly directory: Directory,
    private readonly leases: Leases,
  ) {}

  async edit<Result>(
    edit: Edit,
    work: (stream: IdentityStream, sql: Sql, model: Model) => Promise<Result>,
  ): Promise<Committed<Result>> {
    const { type, request, permission = 'write' } = edit;
    const { id } = request.params;
    request.access.demand([...collectionOf(type), id], [permission]);

    const change = this.directory.change(request.caller.identityId, async (transaction) => {
      const stream = await transaction.load(identityAggregate, id);
      const before = stream.state;

      await checkTarget(transaction.sql, edit, before);
      const result = await work(stream, transaction.sql, transaction.model);
      await checkOutcome(transaction.sql, request, before, stream.state);
      const changed = identityDeed(before, stream.state);
      const deed = edit.deed ? { ...changed, ...edit.deed, resource: resourceOf(type, id) } : changed;
      await recordAudit(transaction.sql, request, deed ?? []);
      return result;
    });
    // A client's scopes and suspension affect everyone who signed in through it, so for a client all leases go.
    return this.leases.recallAfter(change, type === 'client' ? undefined : id);
  }
}

async function checkTarget(
  sql: Sql,
  { type, request, mayCreate }: Edit,
  target: Identity | null,
): Promise<void> {
  const { id } = request.params;
  if (target?.type !== type && !mayCreate) throw noSuchIdentity(type, id);
  if (target) {
    if (target.type !== type)
      throw new ApiError('ALREADY_EXISTS', `The id ${id} belongs to a ${target.type}`);
    if (target.isSystem) throw new ApiError('FORBIDDEN', 'System clients cannot be changed');
    demandAuthorityOver(request.caller, rightsOf(target, await loadRoleAcls(sql, target.roles)), `a ${type}`);
  }
  checkEtag(request, target ? etagOf(id, target.version) : undefined);
}

async function checkOutcome(
  sql: Sql,
  { caller, access }: EditRequest,
  before: Identity | null,
  after: Identity | null,
): Promise<void> {
  if (after) {
    demandRightToGrant(caller, rightsOf(after, await loadAssignedRoles(sql, after.roles, access)));
    demandRightToAssign(caller, before?.attributes ?? {}, after.attributes);
  }
  await demandRemainingOwner(sql, before, after);
}

export async function demandRemainingOwner(
  sql: Sql,
  before: Identity | null,
  after: Identity | null,
): Promise<void> {
  if (!before || !isActiveOwner(before) || (after && isActiveOwner(after))) return;
  const others = await sql.query(
    `select from identity_records
      where roles @> $1 and type = 'principal' and suspended_at is null and id <> $2 limit 1`,
    [[OWNER_ROLE], before.id],
  );
  if (others.length === 0) throw new ApiError('LAST_OWNER', 'Cannot remove the last active owner');
}

function isActiveOwner({ type, roles, suspendedAt }: Identity): boolean {
  return type === 'principal' && suspendedAt === null && roles.includes(OWNER_ROLE);
}
