import { Module } from '@nestjs/common';
import { Leases } from './leases.js';
import { LookupsController } from './lookups.controller.js';
import { TokenLookupController } from './token-lookup.controller.js';

/** Tells gateways whose a token is, and makes them drop that from their caches after a change. */
@Module({ controllers: [TokenLookupController, LookupsController], providers: [Leases], exports: [Leases] })
export class LeasesModule {}
