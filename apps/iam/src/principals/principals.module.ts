import { Module } from '@nestjs/common';
import { EditingModule } from '../editing/editing.module.js';
import { SessionsModule } from '../sessions/sessions.module.js';
import { PrincipalSessionsController } from './principal-sessions.controller.js';
import { PrincipalsController } from './principals.controller.js';

@Module({
  imports: [EditingModule, SessionsModule],
  controllers: [PrincipalSessionsController, PrincipalsController],
})
export class PrincipalsModule {}
