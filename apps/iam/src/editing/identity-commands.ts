import { Bus } from '#bus';
import { ApiError, sendingOperations } from '#contracts';
import { LOG, type Logger } from '#service';
import { Inject, Injectable } from '@nestjs/common';
import { IdentityRecords } from '../identities/identity-records.js';
import {
  defineIdentity,
  EMPTY_DEFINITION,
  reactivateIdentity,
  suspendIdentity,
  type Definition,
  type IdentityType,
} from '../identities/identity.js';
import { loadRoleAcls } from '../roles/role-acls.js';
import { SessionStore } from '../sessions/session-store.js';
import { RightsReview } from '../warnings/rights-review.js';
import { eraseIdentity } from './erasure.js';
import { IdentityEditor, type Edit, type EditRequest } from './identity-editor.js';

/** The commands that principals and clients share. */
@Injectable()
export class IdentityCommands {
  constructor(
    private readonly editor: IdentityEditor,
    private readonly records: IdentityRecords,
    private readonly sessions: SessionStore,
    private readonly bus: Bus,
    @Inject(LOG) private readonly log: Logger,
  ) {}

  define(edit: Edit, decide: (current: Definition) => Definition) {
    return this.editor.edit(edit, async (stream, sql, model) => {
      const wanted = decide(stream.state ?? EMPTY_DEFINITION);
      stream.append(...defineIdentity(stream.state, edit, wanted));
      const warnings = new RightsReview(model).ofIdentity(wanted, await loadRoleAcls(sql, wanted.roles));
      return { ...(await this.records.recordOf(sql, stream.state!)), warnings };
    });
  }

  suspend(type: IdentityType, request: EditRequest) {
    refuseSelf('suspend', type, request);
    return this.editor.edit({ type, request }, async (stream, sql) => {
      stream.append(...suspendIdentity(stream.state!));
      await this.sessions.revoke(sql, { identityId: stream.id });
      await this.sessions.revoke(sql, { clientId: stream.id });
      return this.records.recordOf(sql, stream.state!);
    });
  }

  reactivate(type: IdentityType, request: EditRequest) {
    return this.editor.edit({ type, request }, async (stream, sql) => {
      stream.append(...reactivateIdentity(stream.state!));
      return this.records.recordOf(sql, stream.state!);
    });
  }

  /** Returns the log position of the deletion. */
  async delete(type: IdentityType, request: EditRequest): Promise<string> {
    refuseSelf('delete', type, request);
    const { position } = await this.editor.edit(
      { type, request, permission: 'delete' },
      async (stream, sql) => {
        stream.append({ type: 'IdentityDeleted', v: 1 });
        await this.sessions.revoke(sql, { clientId: stream.id });
        await eraseIdentity(sql, type, stream.id);
      },
    );
    if (type === 'client') return position;
    try {
      const erased = await this.bus.call(sendingOperations.eraseRecipients, undefined);
      return BigInt(erased.position) > BigInt(position) ? erased.position : position;
    } catch (error) {
      this.log.warn(
        { reason: String(error) },
        'The mail of a deleted principal is erased once sendings is back',
      );
      return position;
    }
  }
}

function refuseSelf(verb: string, type: IdentityType, { caller, params }: EditRequest): void {
  if (caller.identityId === params.id && caller.type === type) {
    throw new ApiError('FORBIDDEN', `Cannot ${verb} your own ${type}`);
  }
}
