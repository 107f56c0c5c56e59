import { OrdnaClient } from '#client';
import { fillDemo } from '../demo/fill-demo.js';
import { safeText } from '../output/safe-text.js';
import type { DataFolder } from './data-folder.js';
import type { Owner } from './owner-file.js';
import { say } from './say.js';
import { commandFor } from './welcome.js';

/** Returns what to tell the user, once the orders can be searched. A demo that fails does not stop the system. */
export async function addDemo(url: string, owner: Owner | undefined, folder: DataFolder): Promise<string[]> {
  if (!owner) return ['No demo orders are added without the token in owner.json.', ''];
  say('Preparing the demo orders');
  try {
    const demo = await fillDemo(new OrdnaClient({ url, token: owner.token }));
    if (!demo) return ['The store has orders of its own, so none are added.', ''];
    const command = commandFor(folder, `find ${demo.set} '${demo.phrase}'`);
    return [`${demo.orders} orders are ready. Try this in another terminal:`, '', `  ${command}`, ''];
  } catch (error) {
    return [`The demo orders could not be added: ${safeText(String(error))}`, ''];
  }
}
