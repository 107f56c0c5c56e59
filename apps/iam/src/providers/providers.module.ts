import { Module } from '@nestjs/common';
import { LeasesModule } from '../leases/leases.module.js';
import { SessionsModule } from '../sessions/sessions.module.js';
import { ProviderCommands } from './provider-commands.js';
import { ProviderRecords } from './provider-records.js';
import { ProvidersController } from './providers.controller.js';
import { RelyingParty } from './relying-party.js';

/** The companies' OpenID Connect providers, and the talk with them. */
@Module({
  imports: [LeasesModule, SessionsModule],
  controllers: [ProvidersController],
  providers: [ProviderCommands, ProviderRecords, RelyingParty],
  exports: [ProviderRecords, RelyingParty],
})
export class ProvidersModule {}
