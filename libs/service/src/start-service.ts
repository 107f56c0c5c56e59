import 'reflect-metadata';
import type { ServiceName } from '#contracts';
import type { Settings } from '#settings';
import type { Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { MicroserviceOptions } from '@nestjs/microservices';
import { BusTransport, KeepErrors } from './bus-transport.js';
import { nestLogger } from './log.js';
import { ServiceContext } from './service-context.js';

export interface RunningService {
  stop(): Promise<void>;
}

/** Every service's `main.ts` exports one of these as `start`. */
export type StartService = (settings: Settings) => Promise<RunningService>;

export async function startService(
  name: ServiceName,
  features: Type,
  settings: Settings,
): Promise<RunningService> {
  const context = await ServiceContext.open(name, settings);
  const app = await NestFactory.createMicroservice<MicroserviceOptions>(context.rootModule(features), {
    strategy: new BusTransport(context),
    logger: nestLogger(context.log),
    abortOnError: false,
  });
  app.useGlobalFilters(new KeepErrors());
  await app.listen();
  context.announce();
  return {
    async stop() {
      await context.beginStopping();
      await app.close();
      await context.close();
    },
  };
}
