import { Bus, Reply } from '#bus';
import { pingOperation, SERVICE_NAMES, type Faults, type ServiceName } from '#contracts';
import { withDeadline } from '#waiting';
import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { HTTP_SERVER, send } from '../http/http-server.js';

/** The gateway is unavailable only if one of these is down. Writes and queries work without the others. */
const ESSENTIAL = ['nats', 'postgresql', 'iam', 'actors', 'graph-query'];
const SILENT = 'it does not answer';
const PING_DEADLINE = { ms: 4000, error: () => new Error(SILENT) };

export const readinessSchema = z.object({
  status: z.enum(['ready', 'degraded', 'unavailable']),
  down: z.array(z.string()).describe('The services and servers that do not get their work done'),
  reasons: z.record(z.string(), z.string()).describe('Why each of those counts as down'),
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
      // This route needs no token, so concurrent requests share one check to bound the load.
      const readiness = await (this.checking ??= this.check().finally(() => (this.checking = undefined)));
      send(response, Reply.json(readiness, { status: readiness.status === 'unavailable' ? 503 : 200 }));
      return response;
    });
  }

  private async check(): Promise<Readiness> {
    const services = SERVICE_NAMES.filter((name) => name !== 'gateway');
    const findings = this.bus.isConnected
      ? [{ nats: null }, ...(await Promise.all(services.map((name) => this.ask(name))))]
      : [{ nats: SILENT }];
    // Several services check the same server, and it is down if any of them cannot use it.
    const faults: Faults = {};
    for (const [part, fault] of findings.flatMap((found) => Object.entries(found))) faults[part] ??= fault;

    const parts = Object.entries(faults);
    const reasons = Object.fromEntries(parts.flatMap(([part, fault]) => (fault ? [[part, fault]] : [])));
    const down = Object.keys(reasons);
    const isServing = !down.some((name) => ESSENTIAL.includes(name));
    return {
      status: !isServing ? 'unavailable' : down.length > 0 ? 'degraded' : 'ready',
      down,
      reasons,
      checks: Object.fromEntries(parts.map(([part, fault]) => [part, fault ? 'down' : 'up'])),
    };
  }

  private ask(service: ServiceName): Promise<Faults> {
    return withDeadline(PING_DEADLINE, () => this.bus.call(pingOperation(service), undefined)).then(
      (found) => ({ [service]: null, ...found }),
      () => ({ [service]: SILENT }),
    );
  }
}
