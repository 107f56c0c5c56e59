import { z } from 'zod';
import { defineOperation, type ServiceName } from '../operation.js';
import type { SignalReport } from './signal.js';

const SERVER_TITLES = {
  nats: 'NATS',
  postgresql: 'PostgreSQL',
  replica: 'The read replica',
  redis: 'Redis',
  elasticsearch: 'Elasticsearch',
};
export type ServerName = keyof typeof SERVER_TITLES;

/** For each part of the system that was checked, the reason why it is down, or null. */
export type Faults = Record<string, string | null>;

/** A service answers this once it is ready, with the health of the parts that it depends on. */
export const pingOperation = (service: ServiceName) =>
  defineOperation({ service, name: 'ping', response: z.custom<Faults>() });

export function serviceSignal(service: ServiceName, isRunning: boolean): SignalReport {
  return {
    key: `services/${service}`,
    severity: isRunning ? 'information' : 'error',
    code: isRunning ? 'SERVICE_RUNNING' : 'SERVICE_SILENT',
    messageTemplate: isRunning ? '{service} is running' : '{service} has gone silent',
    properties: { service, state: isRunning ? 'running' : 'silent' },
  };
}

/** `fault` says why the server counts as down. */
export function serverSignal(name: ServerName, fault?: string | null): SignalReport {
  return {
    key: `servers/${name}`,
    severity: fault ? 'error' : 'information',
    code: fault ? 'SERVER_DOWN' : 'SERVER_UP',
    messageTemplate: fault ? '{server} is down: {reason}' : '{server} is up',
    properties: { server: SERVER_TITLES[name], state: fault ? 'down' : 'up', reason: fault ?? undefined },
  };
}
