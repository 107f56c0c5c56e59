import { z } from 'zod';
import { defineOperation, defineTopic, SERVICE_NAMES } from '../operation.js';
import type { SignalReport, SignalState } from './signal.js';

export * from './imports.js';
export * from './keys.js';
export * from './liveness.js';
export * from './routes.js';
export * from './signal.js';

export const signalChangedTopic = defineTopic({ name: 'signalChanged', body: z.custom<SignalState>() });

export const signalOperations = {
  /** Stores a service's signals and counts as its heartbeat. `superseded` has the keys with a newer state. */
  report: defineOperation({
    service: 'signals',
    name: 'report',
    body: z.strictObject({
      service: z.enum(SERVICE_NAMES),
      states: z.array(z.custom<SignalState<SignalReport>>()),
    }),
    response: z.object({ superseded: z.array(z.string()) }),
  }),
  /** The state of every signal, including recently removed ones. */
  states: defineOperation({ service: 'signals', name: 'states', response: z.array(z.custom<SignalState>()) }),
};
