import { iamOperations, type Sent } from '#contracts';
import { Settings } from '#settings';
import { askIam } from './ask-iam.js';

/** Gives null if the store has an owner. */
export function createFirstOwner(
  settings: Settings,
  wish: Sent<typeof iamOperations.createFirstOwner, 'body'>,
) {
  return askIam(settings, (bus) => bus.call(iamOperations.createFirstOwner, wish));
}

export async function printFirstOwner(email: string | undefined): Promise<void> {
  const settings = new Settings(process.env);
  const owner = await createFirstOwner(settings, { email });
  if (!owner) throw new Error('The store already has an owner');
  process.stdout.write(`${JSON.stringify({ url: settings.publicUrl, ...owner }, null, 2)}\n`);
}
