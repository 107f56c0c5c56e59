import { rightsOf } from '#access';
import { recordAudit } from '#audit';
import { errorAt, type Deed, type ProviderDefinition } from '#contracts';
import type { Sql } from '#database';
import type { Committed, Stream } from '#event-store';
import { Injectable } from '@nestjs/common';
import { isDeepStrictEqual } from 'node:util';
import { changedKeys, difference } from '../audit/deeds.js';
import { demandAuthorityOver, demandRightToAssign, demandRightToGrant } from '../directory/authority.js';
import { Directory } from '../directory/directory.js';
import { checkEtag, etagOf } from '../directory/preconditions.js';
import type { EditRequest } from '../editing/identity-editor.js';
import { Leases } from '../leases/leases.js';
import { loadAssignedRoles, loadRoleAcls } from '../roles/role-acls.js';
import { SessionStore } from '../sessions/session-store.js';
import { widestOf } from './claim-mapping.js';
import { noSuchProvider, ProviderRecords, type ProviderRecord } from './provider-records.js';
import { defineProvider, providerAggregate, type ProviderEvent, type ProviderState } from './provider.js';

type ProviderRequest = Omit<EditRequest, 'params'> & { params: { key: string } };
type ProviderStream = Stream<ProviderState | null, ProviderEvent>;

@Injectable()
export class ProviderCommands {
  constructor(
    private readonly directory: Directory,
    private readonly records: ProviderRecords,
    private readonly sessions: SessionStore,
    private readonly leases: Leases,
  ) {}

  /** A secret that is undefined is kept. */
  define(
    request: ProviderRequest,
    definition: ProviderDefinition,
    givenSecret: string | null | undefined,
  ): Promise<Committed<ProviderRecord>> {
    const {
      caller,
      access,
      params: { key },
    } = request;
    return this.change(request, async (stream, before, sql) => {
      const { roles, attributes } = widestOf(definition);
      demandRightToGrant(
        caller,
        rightsOf({ roles, acl: [], attributes }, await loadAssignedRoles(sql, roles, access)),
      );
      demandRightToAssign(caller, {}, attributes);
      if (givenSecret === undefined && before?.clientSecret)
        demandSameReceiver(before.definition, definition);

      const clientSecret = givenSecret === undefined ? (before?.clientSecret ?? null) : givenSecret;
      const hasNewSecret = clientSecret !== (before?.clientSecret ?? null);
      const ceiling = { grants: caller.grants, attributes: caller.attributes };
      stream.append(...defineProvider(stream.state, definition));
      if (hasNewSecret) stream.append({ type: 'ProviderSecretChanged', v: 1 });
      await sql.query(
        'insert into provider_secrets values ($1, $2, $3) on conflict (key) do update set client_secret = $2, ceiling = $3',
        [key, clientSecret, JSON.stringify(ceiling)],
      );
      if (stream.hasOpenCommit || !isDeepStrictEqual(before?.ceiling, ceiling))
        await recordAudit(
          sql,
          request,
          savingOf(key, before?.definition, stream.state!.definition, hasNewSecret),
        );
      return { ...stream.state!, clientSecret, ceiling };
    });
  }

  async delete(request: ProviderRequest): Promise<string> {
    const { key } = request.params;
    const deletion = this.change(request, async (stream, _before, sql) => {
      if (!stream.state) throw noSuchProvider(key);
      stream.append({ type: 'ProviderDeleted', v: 1 });
      await sql.query('delete from provider_secrets where key = $1', [key]);
      await this.sessions.revoke(sql, { providerKey: key });
      await recordAudit(sql, request, { action: 'provider.delete', resource: `iam/providers/${key}` });
    });
    return (await this.leases.recallAfter(deletion)).position;
  }

  /** A provider can take roles away as well, so changing one needs all that it maps now. */
  private change<Result>(
    request: ProviderRequest,
    work: (stream: ProviderStream, before: ProviderRecord | undefined, sql: Sql) => Promise<Result>,
  ): Promise<Committed<Result>> {
    const {
      caller,
      params: { key },
    } = request;
    return this.directory.change(caller.identityId, async (transaction) => {
      const { sql } = transaction;
      const stream = await transaction.load(providerAggregate, key);
      if (stream.state) {
        const { roles, attributes } = widestOf(stream.state.definition);
        demandAuthorityOver(
          caller,
          rightsOf({ roles, acl: [], attributes }, await loadRoleAcls(sql, roles)),
          'a provider',
        );
      }
      checkEtag(request, stream.state ? etagOf(key, stream.state.version) : undefined);
      return work(stream, await this.records.find(key, sql), sql);
    });
  }
}

/** Otherwise whoever may save a provider could have its secret sent to a server of their own. */
function demandSameReceiver(before: ProviderDefinition, after: ProviderDefinition): void {
  if (before.issuer === after.issuer && before.clientId === after.clientId) return;
  throw errorAt('$.clientSecret', 'Give it again, since the issuer or the client has changed');
}

function savingOf(
  key: string,
  before: ProviderDefinition | undefined,
  after: ProviderDefinition,
  hasNewSecret: boolean,
): Deed {
  const details = {
    issuer: after.issuer,
    changed: before && changedKeys(before, after),
    roles: difference(before ? widestOf(before).roles : [], widestOf(after).roles),
    allowedDomains: difference(before?.allowedDomains ?? [], after.allowedDomains),
    hasNewSecret,
  };
  return {
    action: before ? 'provider.update' : 'provider.create',
    resource: `iam/providers/${key}`,
    details,
  };
}
