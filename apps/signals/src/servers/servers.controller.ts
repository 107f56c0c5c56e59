import { signalOperations } from '#contracts';
import { Handles } from '#service';
import { Controller } from '@nestjs/common';
import { ServerWatch } from './server-watch.js';

@Controller()
export class ServersController {
  constructor(private readonly watch: ServerWatch) {}

  @Handles(signalOperations.probeServers)
  probeServers() {
    return this.watch.probeServers();
  }
}
