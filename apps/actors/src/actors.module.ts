import { DatabaseModule } from '#database';
import { EventStore } from '#event-store';
import { Module } from '@nestjs/common';
import { CustomerFinder } from './erasure/customer-finder.js';
import { ErasureController } from './erasure/erasure.controller.js';
import { ExplainController } from './explain/explain.controller.js';
import { RegistryController } from './registry/registry.controller.js';
import { Registry } from './registry/registry.js';
import { ReplayController } from './replay/replay.controller.js';
import { Replayer } from './replay/replayer.js';
import { IdempotencyKeys } from './storage/idempotency-keys.js';
import { ActorWriter } from './writing/actor-writer.js';
import { ActorsController } from './writing/actors.controller.js';
import { SharedCommits } from './writing/shared-commits.js';

@Module({
  imports: [DatabaseModule],
  controllers: [ActorsController, ErasureController, ExplainController, RegistryController, ReplayController],
  providers: [EventStore, ActorWriter, SharedCommits, CustomerFinder, IdempotencyKeys, Registry, Replayer],
})
export class ActorsModule {}
