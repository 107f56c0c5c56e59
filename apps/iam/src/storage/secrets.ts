import { createHash, randomBytes, randomInt } from 'node:crypto';

/** The prefix lets secret scanners and people tell what a leaked string is. */
export function newSecret(prefix: string): string {
  return `ordna_${prefix}_${randomBytes(32).toString('base64url')}`;
}

/** A fast hash is enough for long random secrets, which cannot be guessed. */
export function hashSecret(secret: string): string {
  return createHash('sha256').update(secret).digest('base64url');
}

// Leaves out look-alike characters, since people read these passwords and type them.
const PASSWORD_ALPHABET = 'ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnpqrstuvwxyz23456789';

export function newPassword(): string {
  for (;;) {
    const pick = () => PASSWORD_ALPHABET.charAt(randomInt(PASSWORD_ALPHABET.length));
    const password = Array.from({ length: 20 }, pick).join('');
    if (/[A-Z]/.test(password) && /[a-z]/.test(password) && /\d/.test(password)) return password;
  }
}
