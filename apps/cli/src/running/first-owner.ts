import { iamOperations, isOutage, type Sent } from '#contracts';
import { Settings } from '#settings';
import { setTimeout } from 'node:timers/promises';
import { connectCommand } from './command-bus.js';

const PATIENCE_MS = 60_000;

/** Waits for `iam` to come up. Gives null if the store has an owner. */
export async function createFirstOwner(
  settings: Settings,
  wish: Sent<typeof iamOperations.createFirstOwner, 'body'>,
) {
  const patience = AbortSignal.timeout(PATIENCE_MS);
  const bus = await connectCommand(settings, patience).catch((cause: unknown) => {
    throw patience.aborted ? new Error('NATS does not answer at ORDNA_NATS_URL', { cause }) : cause;
  });
  try {
    for (; ; await setTimeout(250)) {
      try {
        return await bus.call(iamOperations.createFirstOwner, wish);
      } catch (error) {
        if (patience.aborted || !isOutage(error)) throw error;
      }
    }
  } finally {
    await bus.close();
  }
}

export async function printFirstOwner(email: string | undefined): Promise<void> {
  const settings = new Settings(process.env);
  const owner = await createFirstOwner(settings, { email });
  if (!owner) throw new Error('The store already has an owner');
  process.stdout.write(`${JSON.stringify({ url: settings.publicUrl, ...owner }, null, 2)}\n`);
}
