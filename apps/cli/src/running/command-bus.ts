import { Bus } from '#bus';
import { isOutage } from '#contracts';
import type { Settings } from '#settings';
import { retry } from '#waiting';
import { pino } from 'pino';
import { safeText } from '../output/safe-text.js';

const PATIENCE_MS = 60_000;

/** Connects as a service does, but tells the terminal why it waits. */
export function connectCommand(settings: Settings, patience?: AbortSignal): Promise<Bus> {
  const write = (line: string) => {
    const { msg } = JSON.parse(line) as { msg: string };
    process.stderr.write(`${safeText(msg)}\n`);
  };
  return Bus.connect('cli', settings, pino({ level: 'warn' }, { write }), patience);
}

/** Calls `iam` over the bus, and waits for it to come up if need be. */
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
