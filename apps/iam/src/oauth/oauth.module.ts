import { Module } from '@nestjs/common';
import { CredentialsModule } from '../credentials/credentials.module.js';
import { LeasesModule } from '../leases/leases.module.js';
import { PasswordsModule } from '../passwords/passwords.module.js';
import { ProvidersModule } from '../providers/providers.module.js';
import { SecondFactorModule } from '../second-factor/second-factor.module.js';
import { SessionsModule } from '../sessions/sessions.module.js';
import { OAUTH_CONTROLLERS } from './oauth.controller.js';
import { OauthServers } from './oauth-servers.js';
import { SignInPageController } from './sign-in-page.controller.js';
import { SignInVisits } from './sign-in-visits.js';
import { TokenAdapters } from './token-adapters.js';
import { UserinfoController } from './userinfo.controller.js';

/** The OAuth server and its sign-in page. */
@Module({
  imports: [
    LeasesModule,
    CredentialsModule,
    PasswordsModule,
    ProvidersModule,
    SecondFactorModule,
    SessionsModule,
  ],
  controllers: [...OAUTH_CONTROLLERS, SignInPageController, UserinfoController],
  providers: [OauthServers, SignInVisits, TokenAdapters],
  exports: [SignInVisits],
})
export class OauthModule {}
