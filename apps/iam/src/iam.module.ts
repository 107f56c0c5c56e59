import { Module } from '@nestjs/common';
import { ClientsController } from './clients/clients.controller.js';
import { CredentialsController } from './credentials/credentials.controller.js';
import { Credentials } from './credentials/credentials.js';
import { HashingSlots } from './credentials/hashing-slots.js';
import { PasswordAttempts } from './credentials/password-attempts.js';
import { Directory } from './directory/directory.js';
import { IdentityCommands } from './identities/identity-commands.js';
import { IdentityEditor } from './identities/identity-editor.js';
import { IdentityRecords } from './identities/identity-records.js';
import { LeasesController } from './leases/leases.controller.js';
import { Leases } from './leases/leases.js';
import { TokenLookup } from './leases/token-lookup.js';
import { OauthController } from './oauth/oauth.controller.js';
import { Providers } from './oauth/providers.js';
import { SignInPageController } from './oauth/sign-in-page.controller.js';
import { TokenAdapters } from './oauth/token-adapters.js';
import { PrincipalsController } from './principals/principals.controller.js';
import { ReplayController } from './replay/replay.controller.js';
import { RoleCommands } from './roles/role-commands.js';
import { RoleRecords } from './roles/role-records.js';
import { RolesController } from './roles/roles.controller.js';
import { Lifetimes } from './sessions/lifetimes.js';
import { OwnSessions } from './sessions/own-sessions.js';
import { PasswordSignIn } from './sessions/password-sign-in.js';
import { PrincipalSessions } from './sessions/principal-sessions.js';
import { SessionStore } from './sessions/session-store.js';
import { SessionsController } from './sessions/sessions.controller.js';
import { OwnerRecovery } from './setup/owner-recovery.js';
import { SetupController } from './setup/setup.controller.js';
import { Setup } from './setup/setup.js';
import { StorageModule } from './storage/storage.module.js';

@Module({
  imports: [StorageModule],
  controllers: [
    ClientsController,
    CredentialsController,
    LeasesController,
    OauthController,
    PrincipalsController,
    ReplayController,
    RolesController,
    SessionsController,
    SetupController,
    SignInPageController,
  ],
  providers: [
    Credentials,
    Directory,
    IdentityCommands,
    IdentityEditor,
    IdentityRecords,
    Leases,
    Lifetimes,
    OwnerRecovery,
    OwnSessions,
    HashingSlots,
    PasswordAttempts,
    PasswordSignIn,
    PrincipalSessions,
    Providers,
    RoleCommands,
    RoleRecords,
    SessionStore,
    Setup,
    TokenAdapters,
    TokenLookup,
  ],
})
export class IamModule {}
