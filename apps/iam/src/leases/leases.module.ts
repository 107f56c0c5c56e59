import { Module } from '@nestjs/common';
import { Leases } from './leases.js';
import { TokenLookupController } from './token-lookup.controller.js';

/** Tells gateways whose a token is, and makes them drop that from their caches after a change. */
@Module({ controllers: [TokenLookupController], providers: [Leases], exports: [Leases] })
export class LeasesModule {}
