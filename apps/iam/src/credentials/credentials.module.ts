import { Module } from '@nestjs/common';
import { EditingModule } from '../editing/editing.module.js';
import { LeasesModule } from '../leases/leases.module.js';
import { PasswordsModule } from '../passwords/passwords.module.js';
import { SessionsModule } from '../sessions/sessions.module.js';
import { CredentialsController } from './credentials.controller.js';
import { Credentials } from './credentials.js';
import { ForgottenPasswords } from './forgotten-passwords.js';

@Module({
  imports: [EditingModule, LeasesModule, PasswordsModule, SessionsModule],
  controllers: [CredentialsController],
  providers: [Credentials, ForgottenPasswords],
  exports: [Credentials],
})
export class CredentialsModule {}
