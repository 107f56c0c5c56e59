import { Module } from '@nestjs/common';
import { Leases } from './leases.js';
import { TokenLookupController } from './token-lookup.controller.js';

/** Tells gateways who holds a token, and makes them forget it after a change. */
@Module({ controllers: [TokenLookupController], providers: [Leases], exports: [Leases] })
export class LeasesModule {}
