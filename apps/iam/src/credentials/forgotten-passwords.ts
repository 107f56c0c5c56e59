import { recordAudit } from '#audit';
import { Bus } from '#bus';
import { ApiError, sendingOperations } from '#contracts';
import { Database, lock, type Sql } from '#database';
import { LOG, type Logger } from '#service';
import { Settings } from '#settings';
import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import { actingAs, resourceOf } from '../audit/deeds.js';
import { Directory } from '../directory/directory.js';
import { IdentityRecords, type IdentityRecord } from '../identities/identity-records.js';
import { textProperty } from '../identities/identity.js';
import { Leases } from '../leases/leases.js';
import { HashingSlots } from '../passwords/hashing-slots.js';
import { PasswordAttempts } from '../passwords/password-attempts.js';
import { hashPassword } from '../passwords/password-hash.js';
import { SecondFactors } from '../passwords/second-factors.js';
import { findCredential } from '../passwords/stored-credentials.js';
import { secondsFromNow } from '../sessions/session-store.js';
import { hashSecret, newSecret } from '../storage/secrets.js';
import { Credentials } from './credentials.js';

const LINK_MINUTES = 30;
/** Further requests send nothing, so that a stranger cannot flood a mailbox. */
const MAX_OPEN_LINKS = 3;

/** Lets a principal choose a new password through a link in a mail. */
@Injectable()
export class ForgottenPasswords implements OnModuleDestroy {
  private readonly mailings = new Set<Promise<void>>();

  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly records: IdentityRecords,
    private readonly credentials: Credentials,
    private readonly factors: SecondFactors,
    private readonly attempts: PasswordAttempts,
    private readonly slots: HashingSlots,
    private readonly leases: Leases,
    private readonly bus: Bus,
    private readonly settings: Settings,
    @Inject(LOG) private readonly log: Logger,
  ) {}

  /** The account is looked up after the answer, so that not even its timing tells whether there is one. */
  async ask(email: string, address: string | undefined): Promise<void> {
    await this.attempts.countResetRequest(email, address);
    const mailing: Promise<void> = this.mailLink(email, address)
      .catch((error: unknown) =>
        this.log.warn({ err: error }, 'A link to reset a password could not be sent'),
      )
      .finally(() => this.mailings.delete(mailing));
    this.mailings.add(mailing);
  }

  /** It opens no session. The person signs in afterwards, in the usual way. */
  async reset(
    given: { token: string; newPassword: string; code?: string | null },
    address: string | undefined,
  ) {
    const action = 'password.recover';
    const { id: identityId } = await this.holderOf(this.database, given.token);
    await this.credentials.checkStrength(identityId, given.newPassword);
    const secondFactor = await this.factors.demand({ identityId, code: given.code, address, action });
    const hash = await this.slots.run(() => hashPassword(given.newPassword));
    await this.directory.change(identityId, async ({ sql }) => {
      const principal = await this.holderOf(sql, given.token);
      await this.factors.demandStillProved(sql, identityId, secondFactor);
      await this.credentials.replacePassword(
        sql,
        { id: identityId, email: textProperty(principal, 'email') },
        hash,
        null,
      );
      await sql.query('delete from password_resets where identity_id = $1', [identityId]);
      const resource = resourceOf('principal', identityId);
      await recordAudit(sql, actingAs(identityId, address), { action, resource, details: { secondFactor } });
    });
    await this.leases.recall(identityId);
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all(this.mailings);
  }

  private async mailLink(email: string, address: string | undefined): Promise<void> {
    const principal = await this.records.findByEmail(email);
    const binding = await bindingOf(this.database, principal);
    if (!principal || !binding) return;
    const token = newSecret('reset');
    const isStored = await this.database.transaction(async (sql) => {
      await lock(sql, 'sessions', { of: principal.id });
      const stored = await sql.query(
        `insert into password_resets select $1, $2, $3, $4
          where (select count(*) from password_resets where identity_id = $2 and binding = $3 and expires_at > now()) < $5
         returning 1`,
        [hashSecret(token), principal.id, binding, secondsFromNow(LINK_MINUTES * 60), MAX_OPEN_LINKS],
      );
      const deed = { action: 'password.forgot', resource: resourceOf('principal', principal.id) };
      if (stored.length > 0) await recordAudit(sql, { caller: null, address }, deed);
      return stored.length > 0;
    });
    if (!isStored) return;
    // In the fragment, the token reaches no server's log.
    const link = `${this.settings.publicUrl}/reset-password#${token}`;
    await this.bus
      .call(sendingOperations.queueMail, {
        to: textProperty(principal, 'email')!,
        category: 'password_reset',
        subject: 'Choose a new password for Ordna',
        bodyText: [
          `Open this link to choose a new password. It works once, for ${LINK_MINUTES} minutes.`,
          link,
          'If you did not ask for it, ignore this mail. Your password stays as it is.',
        ].join('\n\n'),
      })
      .catch(async (error: unknown) => {
        await this.database.query('delete from password_resets where hash = $1', [hashSecret(token)]);
        throw error;
      });
  }

  private async holderOf(sql: Sql, token: string): Promise<IdentityRecord> {
    const [link] = await sql.query<{ id: string; binding: string }>(
      'select identity_id as id, binding from password_resets where hash = $1 and expires_at > now()',
      [hashSecret(token)],
    );
    const principal = link && (await this.records.find('principal', link.id, sql));
    if (principal && link.binding === (await bindingOf(sql, principal))) return principal;
    throw new ApiError('INVALID_RESET_TOKEN', 'This link has expired, or has been used. Ask for a new one');
  }
}

/** Undefined for a principal without a password: a mail must not open a way past the company's provider. */
async function bindingOf(sql: Sql, principal: IdentityRecord | undefined): Promise<string | undefined> {
  const credential = principal?.suspendedAt === null && (await findCredential(sql, principal.id));
  return credential ? hashSecret(`${credential.hash} ${textProperty(principal, 'email')}`) : undefined;
}
