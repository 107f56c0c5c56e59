import { rightsOf, type Holder } from '#access';
import { recordAudit } from '#audit';
import { ApiError, errorAt, quoted, type AclEntry, type Caller, type Deed, type Warned } from '#contracts';
import type { Sql } from '#database';
import type { Committed, EventTransaction, Stream } from '#event-store';
import { Injectable } from '@nestjs/common';
import { aclDifference, identityDeed } from '../audit/deeds.js';
import { demandAuthorityOver, demandRightToGrant } from '../directory/authority.js';
import { Directory } from '../directory/directory.js';
import { checkEtag, etagOf, type Conditional } from '../directory/preconditions.js';
import { identityAggregate } from '../identities/identity-aggregate.js';
import { Leases } from '../leases/leases.js';
import { RightsReview } from '../warnings/rights-review.js';
import { loadRoleAcls } from './role-acls.js';
import { noSuchRole } from './role-records.js';
import {
  defineRole,
  ROLE_KEY,
  roleAggregate,
  type RoleDefinition,
  type RoleEvent,
  type RoleState,
} from './role.js';
import { isSystemRole } from './system-roles.js';

interface RoleRequest extends Conditional {
  caller: Caller;
  address: string | undefined;
  params: { key: string };
}

@Injectable()
export class RoleCommands {
  constructor(
    private readonly directory: Directory,
    private readonly leases: Leases,
  ) {}

  define(request: RoleRequest, definition: RoleDefinition): Promise<Committed<Warned<RoleState>>> {
    const { caller, params } = request;
    if (!ROLE_KEY.test(params.key)) {
      const message = `${quoted(params.key)} is not of the form namespace:capability, such as support:agent`;
      throw errorAt('path.key', message);
    }
    return this.change(request, async (role, { sql, model }) => {
      const holders = await checkAuthority(sql, request, role.state, definition.acl);
      demandRightToGrant(caller, { grants: definition.acl, attributes: {} });
      role.append(...defineRole(role.state, definition));
      return { ...role.state!, warnings: new RightsReview(model).ofRole(definition.acl, holders) };
    });
  }

  delete(request: RoleRequest): Promise<Committed<void>> {
    const { key } = request.params;
    return this.change(request, async (role, transaction) => {
      if (!role.state) throw noSuchRole(key);
      await checkAuthority(transaction.sql, request, role.state, []);
      role.append({ type: 'RoleDeleted', v: 1 });
      const holders = await transaction.sql.query<{ id: string }>(
        'select id from identity_records where roles @> $1',
        [[key]],
      );
      const ids = holders.map(({ id }) => id);
      const deeds: Deed[] = [];
      for (const holder of await transaction.loadMany(identityAggregate, ids)) {
        const roles = holder.state?.roles.filter((held) => held !== key) ?? [];
        const before = holder.state;
        holder.append({ type: 'RolesAssigned', v: 1, roles });
        deeds.push(identityDeed(before, holder.state)!);
      }
      await recordAudit(transaction.sql, request, deeds);
    });
  }

  private async change<Result>(
    { caller, address, params }: RoleRequest,
    work: (role: Stream<RoleState | null, RoleEvent>, transaction: EventTransaction) => Promise<Result>,
  ): Promise<Committed<Result>> {
    if (isSystemRole(params.key)) {
      throw new ApiError('FORBIDDEN', 'Roles in the system: namespace cannot be created, changed or deleted');
    }
    const change = this.directory.change(caller.identityId, async (transaction) => {
      const role = await transaction.load(roleAggregate, params.key);
      const before = role.state;
      const result = await work(role, transaction);
      if (role.hasOpenCommit)
        await recordAudit(transaction.sql, { caller, address }, roleDeed(params.key, before, role.state));
      return result;
    });
    return this.leases.recallAfter(change);
  }
}

function roleDeed(key: string, before: RoleState | null, after: RoleState | null): Deed {
  const isRequired = after?.requiresSecondFactor ?? false;
  const details = {
    acl: aclDifference(before?.acl ?? [], after?.acl ?? []),
    requiresSecondFactor: isRequired === (before?.requiresSecondFactor ?? false) ? undefined : isRequired,
  };
  return {
    action: `role.${before ? (after ? 'update' : 'delete') : 'create'}`,
    resource: `iam/roles/${key}`,
    details,
  };
}

/** A role change affects every holder, so the caller needs authority over each. Returns the holders. */
async function checkAuthority(sql: Sql, request: RoleRequest, role: RoleState | null, newAcl: AclEntry[]) {
  const { caller, params } = request;
  demandAuthorityOver(caller, { grants: role?.acl ?? [], attributes: {} }, 'a role');
  const holders = await sql.query<Holder>(
    'select distinct roles, acl, attributes from identity_records where roles @> $1',
    [[params.key]],
  );
  const heldRoles = holders.flatMap(({ roles }) => roles);
  const roleAcls = await loadRoleAcls(sql, heldRoles);
  for (const holder of holders) {
    demandAuthorityOver(caller, rightsOf(holder, roleAcls), 'the role of an identity');
    demandRightToGrant(caller, { grants: newAcl, attributes: holder.attributes });
  }
  checkEtag(request, role ? etagOf(role.key, role.version) : undefined);
  return holders;
}
