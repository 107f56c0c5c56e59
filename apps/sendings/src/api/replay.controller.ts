import { replayOperations } from '#contracts';
import { EventStore, type ReplayResult } from '#event-store';
import { Handles } from '#service';
import { Controller } from '@nestjs/common';
import { sendingAggregate, SENDINGS } from '../sending.js';

@Controller()
export class ReplayController {
  constructor(private readonly store: EventStore) {}

  @Handles(replayOperations.sendings)
  replay(): Promise<ReplayResult> {
    return this.store.replay([sendingAggregate], [SENDINGS]);
  }
}
