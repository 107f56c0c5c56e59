import { iamOperations } from '#contracts';
import { Settings } from '#settings';
import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { askIam } from './command-bus.js';
import type { DataFolder } from './data-folder.js';
import { OWNER_FILE } from './owner-file-name.js';

const PENDING_FILE = 'owner.pending';

const ownerSchema = z.object({ email: z.string().nullable(), password: z.string(), token: z.string() });

export type SignIn = z.output<typeof ownerSchema>;
export type Owner = SignIn & { isNew: boolean };

/** Returns null if the store already has an owner. */
const createFirstOwner = (settings: Settings, body: { email?: string; password?: string }) =>
  askIam(settings, (bus) => bus.call(iamOperations.createFirstOwner, body));

export async function printFirstOwner(email: string | undefined): Promise<void> {
  const settings = new Settings(process.env);
  const owner = await createFirstOwner(settings, { email });
  if (!owner) throw new Error('The store already has an owner');
  process.stdout.write(`${JSON.stringify({ url: settings.publicUrl, ...owner }, null, 2)}\n`);
}

/**
 * Returns undefined if owner.json is missing for an existing owner. A new password is saved before the owner is
 * created, so that the next start can finish if this one dies before `saveOwner`.
 */
export async function findOrCreateOwner(folder: DataFolder, settings: Settings): Promise<Owner | undefined> {
  const password = folder.read(PENDING_FILE) ?? folder.write(PENDING_FILE, randomPassword());
  const created = await createFirstOwner(settings, { password });
  if (created) return { ...created, isNew: true };
  const known = readOwnerFile(folder, ownerSchema);
  return known && { ...known, isNew: false };
}

export const urlInOwnerFile = (folder: DataFolder) =>
  readOwnerFile(folder, z.object({ url: z.string() }))?.url;

function readOwnerFile<Content>(folder: DataFolder, schema: z.ZodType<Content>): Content | undefined {
  try {
    return schema.parse(JSON.parse(folder.read(OWNER_FILE) ?? ''));
  } catch {
    return undefined;
  }
}

export function saveOwner(folder: DataFolder, owner: SignIn | undefined, url: string): void {
  if (owner) {
    const { email, password, token } = owner;
    folder.write(OWNER_FILE, `${JSON.stringify({ url, email, password, token }, null, 2)}\n`);
  }
  folder.remove(PENDING_FILE);
}

/** Letters and digits only, so that a double click selects it, with both cases and a digit as IAM requires. */
function randomPassword(): string {
  for (;;) {
    const password = randomBytes(18).toString('base64url');
    if (/^(?=.*[a-z])(?=.*[A-Z])(?=.*\d)[a-zA-Z\d]+$/.test(password)) return password;
  }
}
