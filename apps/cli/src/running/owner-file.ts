import type { Settings } from '#settings';
import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import type { DataFolder } from './data-folder.js';
import { createFirstOwner } from './first-owner.js';
import { OWNER_FILE } from './owner-file-name.js';

const PENDING_FILE = 'owner.pending';

const ownerSchema = z.object({ email: z.string().nullable(), password: z.string(), token: z.string() });

export type SignIn = z.output<typeof ownerSchema>;
export type Owner = SignIn & { isNew: boolean };

/**
 * Returns undefined if the store has an owner but owner.json does not. A new password is saved before the owner is
 * created, so that the next start can finish if this one dies before `saveOwner`.
 */
export async function findOrCreateOwner(folder: DataFolder, settings: Settings): Promise<Owner | undefined> {
  const password = folder.read(PENDING_FILE) ?? folder.write(PENDING_FILE, randomPassword());
  const created = await createFirstOwner(settings, { password });
  if (created) return { ...created, isNew: true };
  try {
    return { ...ownerSchema.parse(JSON.parse(folder.read(OWNER_FILE) ?? '')), isNew: false };
  } catch {
    return undefined;
  }
}

export function urlInOwnerFile(folder: DataFolder): string | undefined {
  try {
    return z.object({ url: z.string() }).parse(JSON.parse(folder.read(OWNER_FILE) ?? '')).url;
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
