import { Module } from '@nestjs/common';
import { CredentialsModule } from '../credentials/credentials.module.js';
import { LeasesModule } from '../leases/leases.module.js';
import { SessionsModule } from '../sessions/sessions.module.js';
import { OwnerRecovery } from './owner-recovery.js';
import { SetupController } from './setup.controller.js';
import { Setup } from './setup.js';

/** System roles, the first owner, and an owner's way back in. */
@Module({
  imports: [CredentialsModule, LeasesModule, SessionsModule],
  controllers: [SetupController],
  providers: [OwnerRecovery, Setup],
})
export class SetupModule {}
