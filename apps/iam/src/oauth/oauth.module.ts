import { Module } from '@nestjs/common';
import { CredentialsModule } from '../credentials/credentials.module.js';
import { SessionsModule } from '../sessions/sessions.module.js';
import { OAUTH_CONTROLLERS } from './oauth.controller.js';
import { Providers } from './providers.js';
import { SignInPageController } from './sign-in-page.controller.js';
import { TokenAdapters } from './token-adapters.js';

/** The OAuth server and its sign-in page. */
@Module({
  imports: [CredentialsModule, SessionsModule],
  controllers: [...OAUTH_CONTROLLERS, SignInPageController],
  providers: [Providers, TokenAdapters],
})
export class OauthModule {}
