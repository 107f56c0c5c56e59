import { Module } from '@nestjs/common';
import { LeasesModule } from '../leases/leases.module.js';
import { PasswordsModule } from '../passwords/passwords.module.js';
import { Lifetimes } from './lifetimes.js';
import { SessionCommands } from './session-commands.js';
import { PasswordSignIn } from './password-sign-in.js';
import { SessionStore } from './session-store.js';
import { SessionsController } from './sessions.controller.js';

/** Sign-in, refresh, sign-out and API tokens. */
@Module({
  imports: [LeasesModule, PasswordsModule],
  controllers: [SessionsController],
  providers: [Lifetimes, SessionCommands, PasswordSignIn, SessionStore],
  exports: [Lifetimes, SessionCommands, PasswordSignIn, SessionStore],
})
export class SessionsModule {}
