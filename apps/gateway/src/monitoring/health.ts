import { Bus, Reply } from '#bus';
import { iamOperations, pingOperation, SERVICE_NAMES, signalOperations } from '#contracts';
import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import type { FastifyInstance } from 'fastify';
import { setTimeout } from 'node:timers/promises';
import { z } from 'zod';
import { HTTP_SERVER, send } from '../http/http-server.js';

/** Without any other part, the gateway still serves writes and queries, and so stays in rotation. */
const ESSENTIAL = ['nats', 'postgresql', 'iam', 'actors', 'graph-query'];
const PATIENCE_MS = 4000;

export const readinessSchema = z.object({
  status: z.enum(['ready', 'degraded', 'unavailable']),
  down: z.array(z.string()).describe('The services and servers that do not answer'),
  checks: z.record(z.string(), z.enum(['up', 'down'])),
});

type Readiness = z.output<typeof readinessSchema>;

@Injectable()
export class Health implements OnModuleInit {
  private checking?: Promise<Readiness>;

  constructor(
    @Inject(HTTP_SERVER) private readonly server: FastifyInstance,
    private readonly bus: Bus,
  ) {}

  onModuleInit(): void {
    this.server.get('/health/live', (_request, response) => send(response, Reply.json({ status: 'live' })));
    this.server.get('/health/ready', async (_request, response) => {
      // Anybody may ask, so those who ask together share one check.
      const readiness = await (this.checking ??= this.check().finally(() => (this.checking = undefined)));
      send(response, Reply.json(readiness, { status: readiness.status === 'unavailable' ? 503 : 200 }));
      return response;
    });
  }

  private async check(): Promise<Readiness> {
    const parts = this.bus.isConnected ? await this.askAll() : { nats: false };
    const answers = Object.entries(parts);
    const down = answers.filter(([, isUp]) => !isUp).map(([name]) => name);
    const isServing = !down.some((name) => ESSENTIAL.includes(name));
    return {
      status: !isServing ? 'unavailable' : down.length > 0 ? 'degraded' : 'ready',
      down,
      checks: Object.fromEntries(answers.map(([name, isUp]) => [name, isUp ? 'up' : 'down'])),
    };
  }

  private async askAll(): Promise<Record<string, boolean>> {
    const [servers, ...services] = await Promise.all([
      this.askServers(),
      ...SERVICE_NAMES.filter((name) => name !== 'gateway').map(async (name) => {
        const answered = this.bus.call(pingOperation(name), undefined).then(() => true);
        return [name, await inTime(answered, false)] as const;
      }),
    ]);
    return { nats: true, ...servers, ...Object.fromEntries(services) };
  }

  /** `signals` checks the servers, but the gateway serves without it, so `iam` can stand in for the essential one. */
  private async askServers(): Promise<Record<string, boolean>> {
    const servers = await inTime(this.bus.call(signalOperations.probeServers, undefined), {});
    if ('postgresql' in servers) return servers;
    const answer = this.bus.call(iamOperations.probeDatabase, undefined);
    return { ...(await inTime<Record<string, boolean>>(answer, {})), ...servers };
  }
}

function inTime<Value>(answer: Promise<Value>, otherwise: Value): Promise<Value> {
  return Promise.race([answer.catch(() => otherwise), setTimeout(PATIENCE_MS, otherwise, { ref: false })]);
}
