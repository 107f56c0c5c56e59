import { Module } from '@nestjs/common';
import { CredentialsModule } from '../credentials/credentials.module.js';
import { EditingModule } from '../editing/editing.module.js';
import { LeasesModule } from '../leases/leases.module.js';
import { PasswordsModule } from '../passwords/passwords.module.js';
import { SessionsModule } from '../sessions/sessions.module.js';
import { SecondFactorCommands } from './second-factor-commands.js';
import { SecondFactorController } from './second-factor.controller.js';

@Module({
  imports: [CredentialsModule, EditingModule, LeasesModule, PasswordsModule, SessionsModule],
  controllers: [SecondFactorController],
  providers: [SecondFactorCommands],
  exports: [SecondFactorCommands],
})
export class SecondFactorModule {}
