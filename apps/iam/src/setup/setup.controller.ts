import { iamOperations } from '#contracts';
import { Handles, type Call } from '#service';
import { Controller } from '@nestjs/common';
import { OwnerRecovery } from './owner-recovery.js';
import { Setup } from './setup.js';

@Controller()
export class SetupController {
  constructor(
    private readonly setup: Setup,
    private readonly recovery: OwnerRecovery,
  ) {}

  @Handles(iamOperations.createFirstOwner)
  createFirstOwner({ body }: Call<typeof iamOperations.createFirstOwner>) {
    return this.setup.createFirstOwner(body);
  }

  @Handles(iamOperations.recoverOwner)
  recoverOwner({ body }: Call<typeof iamOperations.recoverOwner>) {
    return this.recovery.recover(body.email);
  }
}
