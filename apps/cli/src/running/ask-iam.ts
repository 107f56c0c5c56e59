import type { Bus } from '#bus';
import { isOutage } from '#contracts';
import type { Settings } from '#settings';
import { retry } from '#waiting';
import { connectCommand } from './command-bus.js';

const PATIENCE_MS = 60_000;

/** Waits for `iam` to come up. */
export async function askIam<Answer>(
  settings: Settings,
  ask: (bus: Bus) => Promise<Answer>,
): Promise<Answer> {
  const patience = AbortSignal.timeout(PATIENCE_MS);
  const bus = await connectCommand(settings, patience).catch((cause: unknown) => {
    throw patience.aborted ? new Error('NATS does not answer at ORDNA_NATS_URL', { cause }) : cause;
  });
  return retry({ when: isOutage, until: patience }, () => ask(bus)).finally(() => bus.close());
}
