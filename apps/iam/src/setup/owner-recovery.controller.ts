import { NOBODY, recordAudit } from '#audit';
import { ApiError, iamOperations, quoted } from '#contracts';
import type { Sql } from '#database';
import { Handles, LOG, type Call, type Logger } from '#service';
import { Controller, Inject } from '@nestjs/common';
import { resourceOf } from '../audit/deeds.js';
import { Credentials } from '../credentials/credentials.js';
import { Directory } from '../directory/directory.js';
import { Leases } from '../leases/leases.js';
import { hashPassword } from '../passwords/password-hash.js';
import { OWNER_ROLE } from '../roles/system-roles.js';
import { SessionStore } from '../sessions/session-store.js';
import { emailKey } from '../storage/comparison-keys.js';
import { newPassword } from '../storage/secrets.js';

interface Owner {
  id: string;
  email: string | null;
}

/** Serves `ordna recover-owner`, for an operator who has lost an owner's password. */
@Controller()
export class OwnerRecoveryController {
  constructor(
    private readonly directory: Directory,
    private readonly credentials: Credentials,
    private readonly sessions: SessionStore,
    private readonly leases: Leases,
    @Inject(LOG) private readonly log: Logger,
  ) {}

  @Handles(iamOperations.recoverOwner)
  async recover({ body }: Call<typeof iamOperations.recoverOwner>) {
    const password = newPassword();
    const hash = await hashPassword(password);
    const { result } = await this.directory.change(null, async ({ sql }) => {
      const owner = await chooseOwner(sql, body.email);
      await this.credentials.replacePassword(sql, owner, hash, null);
      await recordAudit(sql, NOBODY, {
        action: 'owner.recover',
        resource: resourceOf('principal', owner.id),
      });
      const session = { identityId: owner.id, description: 'Created by recover-owner', expiresAt: null };
      return { ...owner, token: (await this.sessions.openWithApiToken(sql, session)).token };
    });
    const { id, email, token } = result;
    await this.leases.recall(id);
    this.log.warn({ identityId: id }, 'An owner got a new password and token from recover-owner');
    return { email, password, token };
  }
}

/** `wanted` is an e-mail address, or the id of an owner who has none. */
async function chooseOwner(sql: Sql, wanted: string | undefined): Promise<Owner> {
  const owners = await sql.query<Owner>(
    `select id, properties ->> 'email' as email from identity_records
      where roles @> $1 and type = 'principal' and suspended_at is null order by id`,
    [[OWNER_ROLE]],
  );
  if (owners.length === 0)
    throw new ApiError('NOT_FOUND', 'The store has no owner yet. Run "ordna create-owner".');
  const nameOf = ({ id, email }: Owner) => email ?? id;
  const fitting = owners.filter(
    (owner) => wanted === undefined || emailKey(nameOf(owner)) === emailKey(wanted),
  );
  if (fitting.length === 1) return fitting[0]!;
  const problem =
    wanted === undefined ? 'The store has several owners' : `${quoted(wanted)} is not an active owner`;
  throw new ApiError(
    'INVALID_REQUEST',
    `${problem}. Choose one with --email: ${owners.map(nameOf).join(', ')}`,
  );
}
