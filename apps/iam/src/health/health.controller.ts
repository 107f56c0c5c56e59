import { iamOperations } from '#contracts';
import { Handles } from '#service';
import { Controller } from '@nestjs/common';
import { DatabaseProbe } from './database-probe.js';

@Controller()
export class HealthController {
  constructor(private readonly probe: DatabaseProbe) {}

  @Handles(iamOperations.probeDatabase)
  async probeDatabase() {
    return { postgresql: await this.probe.isUp() };
  }
}
