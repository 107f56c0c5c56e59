import { Module } from '@nestjs/common';
import { EditingModule } from '../editing/editing.module.js';
import { LeasesModule } from '../leases/leases.module.js';
import { OauthModule } from '../oauth/oauth.module.js';
import { ProvidersModule } from '../providers/providers.module.js';
import { SessionsModule } from '../sessions/sessions.module.js';
import { CompanyAccounts } from './company-accounts.js';
import { CompanySignInController } from './company-sign-in.controller.js';

@Module({
  imports: [EditingModule, LeasesModule, OauthModule, ProvidersModule, SessionsModule],
  controllers: [CompanySignInController],
  providers: [CompanyAccounts],
})
export class CompanySignInModule {}
