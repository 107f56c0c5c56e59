import { ApiError } from '#contracts';

const RULES: [RegExp, string][] = [
  [/^.{8,}$/su, 'at least 8 characters'],
  [/\p{Lu}/u, 'an uppercase letter'],
  [/\p{Ll}/u, 'a lowercase letter'],
  [/\p{Nd}/u, 'a digit'],
];

let commonPasswords: Promise<Set<string>> | undefined;

export async function checkPasswordRules(password: string): Promise<void> {
  const missing = RULES.filter(([rule]) => !rule.test(password)).map(([, need]) => need);
  if (missing.length > 0) {
    throw new ApiError(
      'WEAK_PASSWORD',
      `The password must have ${new Intl.ListFormat('en').format(missing)}`,
    );
  }
  commonPasswords ??= import('@zxcvbn-ts/language-common').then(
    ({ dictionary }) => new Set(dictionary['passwords-common']),
  );
  const common = await commonPasswords;
  const folded = password.normalize('NFKC').toLowerCase();
  // Also refuses a common password with a symbol or two appended, as attackers try those first.
  if (common.has(folded) || common.has(folded.replace(/[^\p{L}\p{N}]{1,2}$/u, ''))) {
    throw new ApiError('WEAK_PASSWORD', 'The password is too common. Choose one that is harder to guess.');
  }
}
