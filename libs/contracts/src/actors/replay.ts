import { z } from 'zod';
import { defineOperation, defineRoute } from '../operation.js';

export const REPLAY_SIGNAL = 'graph/replay';

/** The properties of the replay signal. `done` and `total` count event streams. */
export type ReplayProgress = {
  replayId: string;
  state: 'running' | 'done' | 'failed';
  done: number;
  total: number;
  /** How many rows differed from the event log and were corrected. */
  repaired: number;
  error?: string;
};

export const startReplayRoute = defineRoute({
  service: 'actors',
  name: 'startReplay',
  method: 'POST',
  path: '/resources/replay',
  access: 'session',
  status: 202,
  summary: 'Rebuild every read model from the event log',
  description: `It runs in the background, with progress in the signal \`${REPLAY_SIGNAL}\`. While one replay runs, this answers with that one's id.`,
  permission: 'replay:run',
  response: z.object({ replayId: z.uuid() }),
});

const replayIn = <const Service extends 'iam' | 'sendings'>(service: Service) =>
  defineOperation({
    service,
    name: 'replay',
    body: z.strictObject({ replayId: z.uuid() }),
    response: z.object({ streams: z.int(), repaired: z.int() }),
  });

/** Each of these services rebuilds the read models of its own aggregates. */
export const replayOperations = { iam: replayIn('iam'), sendings: replayIn('sendings') };
