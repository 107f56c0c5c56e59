import { NOBODY, recordAudit } from '#audit';
import { iamOperations, isOutage } from '#contracts';
import type { Sql } from '#database';
import type { EventTransaction } from '#event-store';
import { Handles, type Call } from '#service';
import { retry } from '#waiting';
import { Controller, type OnModuleInit } from '@nestjs/common';
import { v7 as uuid } from 'uuid';
import { identityDeed, resourceOf } from '../audit/deeds.js';
import { Directory } from '../directory/directory.js';
import { identityAggregate } from '../identities/identity-aggregate.js';
import { defineIdentity, EMPTY_DEFINITION } from '../identities/identity.js';
import { SYSTEM_CLIENT } from '../identities/system-client.js';
import { hashPassword, verifyPassword } from '../passwords/password-hash.js';
import { storeCredential } from '../passwords/stored-credentials.js';
import { defineRole, roleAggregate } from '../roles/role.js';
import { OWNER_ROLE, SYSTEM_ROLES } from '../roles/system-roles.js';
import { SessionStore } from '../sessions/session-store.js';
import { emailKey } from '../storage/comparison-keys.js';
import { newPassword } from '../storage/secrets.js';

/** Creates what a store needs before anyone can sign in. */
@Controller()
export class SetupController implements OnModuleInit {
  constructor(
    private readonly directory: Directory,
    private readonly sessions: SessionStore,
  ) {}

  onModuleInit(): Promise<void> {
    return retry({ when: isOutage }, () => this.defineSystemEntries());
  }

  /** Brings the system roles and the system client to what this version defines. */
  private async defineSystemEntries(): Promise<void> {
    await this.directory.change(null, async (transaction) => {
      for (const [key, definition] of Object.entries(SYSTEM_ROLES)) {
        const role = await transaction.load(roleAggregate, key);
        role.append(...defineRole(role.state, definition));
      }
      const client = await transaction.load(identityAggregate, SYSTEM_CLIENT.id);
      const definition = { ...EMPTY_DEFINITION, properties: SYSTEM_CLIENT.properties };
      client.append(...defineIdentity(client.state, { type: 'client', isSystem: true }, definition));
    });
  }

  @Handles(iamOperations.createFirstOwner)
  async createFirstOwner({ body }: Call<typeof iamOperations.createFirstOwner>) {
    const { email = 'owner@ordna.localhost', password = newPassword() } = body;
    const { result: token } = await this.directory.change(null, async (transaction) => {
      const { sql } = transaction;
      const identityId = (await hasAnyIdentity(sql))
        ? await this.findOwner(sql, email, password)
        : await this.addOwner(transaction, email, password);
      if (!identityId) return undefined;
      const description = 'Created with the store';
      const issued = await this.sessions.openWithApiToken(sql, { identityId, description, expiresAt: null });
      const deed = {
        action: 'token.create',
        resource: resourceOf('principal', identityId),
        details: { sessionId: issued.sessionId },
      };
      await recordAudit(sql, NOBODY, deed);
      return issued.token;
    });
    return token ? { email, password, token } : null;
  }

  private async addOwner(transaction: EventTransaction, email: string, password: string): Promise<string> {
    const owner = await transaction.load(identityAggregate, uuid());
    const definition = { ...EMPTY_DEFINITION, properties: { name: 'Owner', email }, roles: [OWNER_ROLE] };
    owner.append(...defineIdentity(null, { type: 'principal' }, definition));
    await storeCredential(transaction.sql, owner.id, await hashPassword(password));
    await recordAudit(transaction.sql, NOBODY, identityDeed(null, owner.state)!);
    return owner.id;
  }

  private async findOwner(sql: Sql, email: string, password: string): Promise<string | undefined> {
    const [owner] = await sql.query<{ id: string; hash: string }>(
      `select id, hash from identity_records join credentials on identity_id = id
        where email_key = $1 and $2 = any(roles) and suspended_at is null and expires_at is null
          and not exists (select from second_factors factor where factor.identity_id = id and is_confirmed)`,
      [emailKey(email), OWNER_ROLE],
    );
    return owner && (await verifyPassword(password, owner.hash)) ? owner.id : undefined;
  }
}

/** Reads the event log, because read models that are empty during a replay would allow a second "first" owner. */
async function hasAnyIdentity(sql: Sql): Promise<boolean> {
  const streams = await sql.query(
    'select from event_streams where stream_type = $1 and stream_id <> $2 limit 1',
    [identityAggregate.streamType, SYSTEM_CLIENT.id],
  );
  return streams.length > 0;
}
