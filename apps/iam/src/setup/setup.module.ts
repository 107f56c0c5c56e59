import { Module } from '@nestjs/common';
import { CredentialsModule } from '../credentials/credentials.module.js';
import { LeasesModule } from '../leases/leases.module.js';
import { SessionsModule } from '../sessions/sessions.module.js';
import { OwnerRecoveryController } from './owner-recovery.controller.js';
import { SetupController } from './setup.controller.js';

@Module({
  imports: [CredentialsModule, LeasesModule, SessionsModule],
  controllers: [OwnerRecoveryController, SetupController],
})
export class SetupModule {}
