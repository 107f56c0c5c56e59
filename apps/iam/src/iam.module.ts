import { DatabaseModule } from '#database';
import { EventStore } from '#event-store';
import { Global, Module } from '@nestjs/common';
import { AuditModule } from './audit/audit.module.js';
import { ClientsModule } from './clients/clients.module.js';
import { CompanySignInModule } from './company-sign-in/company-sign-in.module.js';
import { Directory } from './directory/directory.js';
import { IdentityRecords } from './identities/identity-records.js';
import { LeasesModule } from './leases/leases.module.js';
import { OauthModule } from './oauth/oauth.module.js';
import { PrincipalsModule } from './principals/principals.module.js';
import { ReplayController } from './replay/replay.controller.js';
import { RolesModule } from './roles/roles.module.js';
import { SetupModule } from './setup/setup.module.js';
import { Sweeper } from './storage/sweeper.js';
import { PermissionsController } from './warnings/permissions.controller.js';

/** Nearly every feature reads identities or changes the directory. */
const SHARED = [Directory, EventStore, IdentityRecords];

@Global()
@Module({
  imports: [
    DatabaseModule,
    AuditModule,
    ClientsModule,
    CompanySignInModule,
    LeasesModule,
    OauthModule,
    PrincipalsModule,
    RolesModule,
    SetupModule,
  ],
  controllers: [PermissionsController, ReplayController],
  providers: [...SHARED, Sweeper],
  exports: SHARED,
})
export class IamModule {}
