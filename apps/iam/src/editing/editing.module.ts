import { Module } from '@nestjs/common';
import { LeasesModule } from '../leases/leases.module.js';
import { SessionsModule } from '../sessions/sessions.module.js';
import { IdentityCommands } from './identity-commands.js';
import { IdentityEditor } from './identity-editor.js';

/** The changes that principals and clients have in common, and the rules for who may make them. */
@Module({
  imports: [LeasesModule, SessionsModule],
  providers: [IdentityCommands, IdentityEditor],
  exports: [IdentityCommands, IdentityEditor],
})
export class EditingModule {}
