import { holdsAtLeast, rightsOf } from '#access';
import { recordAudit } from '#audit';
import { accessAttributesSchema, ApiError, type AclEntry } from '#contracts';
import { Database, type Sql } from '#database';
import type { EventTransaction } from '#event-store';
import { Injectable } from '@nestjs/common';
import { v7 as uuid } from 'uuid';
import { identityDeed, resourceOf } from '../audit/deeds.js';
import { demandRightToAssign } from '../directory/authority.js';
import { Directory } from '../directory/directory.js';
import { demandRemainingOwner, IdentityEditor, type EditRequest } from '../editing/identity-editor.js';
import { identityAggregate } from '../identities/identity-aggregate.js';
import { IdentityRecords } from '../identities/identity-records.js';
import { defineIdentity, EMPTY_DEFINITION, type Definition } from '../identities/identity.js';
import { Leases } from '../leases/leases.js';
import { mapClaims, type Claims, type Mapped } from '../providers/claim-mapping.js';
import { ProviderRecords, type ProviderRecord } from '../providers/provider-records.js';
import { SignInRefused } from '../providers/relying-party.js';
import { loadRoleAcls } from '../roles/role-acls.js';
import { describeDevice } from '../sessions/device-description.js';
import { Lifetimes } from '../sessions/lifetimes.js';
import type { SignInRequest } from '../sessions/password-sign-in.js';
import { secondsFromNow, SessionStore } from '../sessions/session-store.js';
import type { Session } from '../sessions/session.js';
import { isStorable, personOf, type Person } from './person.js';

export interface CompanySignIn {
  provider: ProviderRecord;
  claims: Claims & { sub: string };
  clientId: string;
  scope: AclEntry[] | null;
  request: SignInRequest;
}

/** Turns a provider's verified claims into a principal with its roles, and a session. */
@Injectable()
export class CompanyAccounts {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly editor: IdentityEditor,
    private readonly providers: ProviderRecords,
    private readonly records: IdentityRecords,
    private readonly sessions: SessionStore,
    private readonly lifetimes: Lifetimes,
    private readonly leases: Leases,
  ) {}

  async signIn(signIn: CompanySignIn): Promise<Session> {
    const { provider, claims, clientId, scope, request } = signIn;
    const person = personOf(provider.definition, claims);
    const { result } = await this.directory.change(null, async (transaction) => {
      const { sql } = transaction;
      const current = await this.providers.find(provider.key, sql);
      const client = await this.records.find('client', clientId, sql);
      if (current?.version !== provider.version || client?.suspendedAt !== null)
        throw new SignInRefused('changed meanwhile', 'The way to sign in has just been changed.');
      const { identityId, hasChanged } = await this.admit(
        transaction,
        { ...signIn, provider: current },
        person,
      );
      const session = await this.sessions.open(sql, {
        identityId,
        type: 'interactive',
        clientId,
        scope,
        description: describeDevice(request.headers['user-agent']),
        expiresAt: secondsFromNow(this.lifetimes.signInSeconds),
        provider: { key: provider.key, endsAt: secondsFromNow(provider.definition.sessionHours * 3600) },
      });
      // A new principal's row must exist before its activity can be recorded.
      await transaction.save();
      await this.sessions.recordSignIn(sql, session, request.address, {
        method: 'provider',
        provider: provider.key,
      });
      return { session, hasChanged };
    });
    if (result.hasChanged) await this.leases.recall(result.session.identityId);
    return result.session;
  }

  boundTo(issuer: string, subject: string, sql: Sql = this.database): Promise<string | undefined> {
    return sql
      .query<{ id: string }>(
        'select identity_id as id from provider_accounts where issuer = $1 and subject = $2',
        [issuer, subject],
      )
      .then(([account]) => account?.id);
  }

  /** For a person whose account at the provider has been made anew, and so has another subject. */
  unlink(request: EditRequest) {
    const edit = { type: 'principal', request, deed: { action: 'principal.unlink' } } as const;
    return this.editor.edit(edit, async (stream, sql) => {
      const mapped = await takeMappedRoles(sql, stream.id);
      await sql.query('delete from provider_accounts where identity_id = $1', [stream.id]);
      const roles = stream.state!.roles.filter((role) => !mapped.includes(role));
      stream.append(...defineIdentity(stream.state, edit, { ...stream.state!, roles }));
      await this.sessions.revoke(sql, { identityId: stream.id, type: 'interactive' });
      return this.records.recordOf(sql, stream.state!);
    });
  }

  private async admit(
    transaction: EventTransaction,
    { provider, claims, request }: CompanySignIn,
    person: Person,
  ) {
    const { sql } = transaction;
    const { issuer } = provider.definition;
    const boundId = await this.boundTo(issuer, person.subject, sql);
    const addressHolder = await this.records.findByEmail(person.email, sql);
    if (!boundId && addressHolder?.linkedIssuers.includes(issuer))
      throw new SignInRefused(
        'bound to another subject',
        'Your e-mail address belongs to another account here. Ask an administrator.',
      );

    const stream = await transaction.load(identityAggregate, boundId ?? addressHolder?.id ?? uuid());
    const before = stream.state;
    if (before?.suspendedAt) throw new SignInRefused('suspended', 'Your account has been suspended.');
    const current: Definition = before ?? { ...EMPTY_DEFINITION, properties: { name: person.name } };
    const mapped = await existingPartOf(sql, mapClaims(provider.definition, claims));
    const lost = (await takeMappedRoles(sql, stream.id)).filter((role) => !mapped.roles.includes(role));
    // Someone with a password signs in by their address, so the provider does not change it.
    const keepsAddress =
      addressHolder ?? (before && (await this.records.recordOf(sql, before)).hasCredential);
    const wanted: Definition = {
      acl: current.acl,
      properties: keepsAddress ? current.properties : { ...current.properties, email: person.email },
      roles: [...new Set([...current.roles.filter((role) => !lost.includes(role)), ...mapped.roles])],
      attributes: { ...current.attributes, ...mapped.attributes },
    };
    await demandWithinCeiling(sql, provider, current, wanted);
    stream.append(...defineIdentity(before, { type: 'principal' }, wanted));
    await demandRemainingOwner(sql, before, stream.state);

    await sql.query(
      'insert into provider_accounts values ($1, $2, $3, $4) on conflict (issuer, subject) do update set mapped_roles = $4',
      [issuer, person.subject, stream.id, mapped.roles],
    );
    const link = {
      action: 'principal.link',
      resource: resourceOf('principal', stream.id),
      details: { issuer },
    };
    const deeds = [identityDeed(before, stream.state) ?? [], boundId ? [] : link].flat();
    await recordAudit(
      sql,
      { caller: null, address: request.address },
      deeds.map((deed) => ({ ...deed, details: { ...deed.details, provider: provider.key } })),
    );
    return { identityId: stream.id, hasChanged: before !== null && stream.hasOpenCommit };
  }
}

/** The roles that came from any provider, which are no longer noted as such afterwards. */
async function takeMappedRoles(sql: Sql, identityId: string): Promise<string[]> {
  const rows = await sql.query<{ role: string }>(
    'select unnest(mapped_roles) as role from provider_accounts where identity_id = $1',
    [identityId],
  );
  await sql.query(`update provider_accounts set mapped_roles = '{}' where identity_id = $1`, [identityId]);
  return rows.map(({ role }) => role);
}

/** A mapped role may have been deleted since the provider was saved. */
async function existingPartOf(sql: Sql, { roles, attributes }: Mapped): Promise<Mapped> {
  if (
    !accessAttributesSchema.safeParse(attributes).success ||
    !Object.values(attributes).flat().every(isStorable)
  )
    throw new SignInRefused(
      'unusable attribute',
      'A claim about you cannot be stored as an attribute. Ask an administrator.',
    );
  const known = await loadRoleAcls(sql, roles);
  return { roles: roles.filter((role) => known.has(role)), attributes };
}

/** Whoever runs a provider can sign in as anyone whom it admits, so it must admit nobody above the one who saved it. */
async function demandWithinCeiling(
  sql: Sql,
  { ceiling }: ProviderRecord,
  before: Definition,
  after: Definition,
) {
  const refusal = new SignInRefused(
    'above the ceiling',
    'Your account holds more than whoever set up this way to sign in. An administrator with your rights must save it again.',
  );
  const roleAcls = await loadRoleAcls(sql, [...before.roles, ...after.roles]);
  if (![before, after].every((holder) => holdsAtLeast(ceiling, rightsOf(holder, roleAcls)))) throw refusal;
  try {
    demandRightToAssign(ceiling, before.attributes, after.attributes);
  } catch (error) {
    throw error instanceof ApiError ? refusal : error;
  }
}
