import { Module } from '@nestjs/common';
import { LeasesController } from './leases.controller.js';
import { Leases } from './leases.js';
import { TokenLookup } from './token-lookup.js';

/** Tells gateways who holds a token, and makes them forget it after a change. */
@Module({ controllers: [LeasesController], providers: [Leases, TokenLookup], exports: [Leases] })
export class LeasesModule {}
