import { Bus } from '#bus';
import { isOutage } from '#contracts';
import type { Settings } from '#settings';
import { setTimeout } from 'node:timers/promises';
import { pino } from 'pino';

const PATIENCE_MS = 60_000;

/** Waits for `iam` to come up. */
export async function askIam<Answer>(
  settings: Settings,
  ask: (bus: Bus) => Promise<Answer>,
): Promise<Answer> {
  const patience = AbortSignal.timeout(PATIENCE_MS);
  const bus = await Bus.connect('cli', settings, pino({ level: 'silent' }), patience).catch(
    (cause: unknown) => {
      throw patience.aborted ? new Error('NATS does not answer at ORDNA_NATS_URL', { cause }) : cause;
    },
  );
  try {
    for (; ; await setTimeout(250)) {
      try {
        return await ask(bus);
      } catch (error) {
        if (patience.aborted || !isOutage(error)) throw error;
      }
    }
  } finally {
    await bus.close();
  }
}
