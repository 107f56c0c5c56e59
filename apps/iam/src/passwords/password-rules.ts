import { ApiError } from '#contracts';
import type { ZxcvbnFactory } from '@zxcvbn-ts/core';

const RULES: [RegExp, string][] = [
  [/^.{8,}$/su, 'at least 8 characters'],
  [/\p{Lu}/u, 'an uppercase letter'],
  [/\p{Ll}/u, 'a lowercase letter'],
  [/\p{Nd}/u, 'a digit'],
];

/** The estimate takes much longer for long text, and a password that is weak this far is weak. */
const ESTIMATED_LENGTH = 64;
const MIN_GUESSES = 1e6;
/** For an attacker who knows the person, and who tries capitals and a closing symbol or two as a matter of course. */
const MIN_TARGETED_GUESSES = 1e5;
const CLOSING_SYMBOLS = /[^\p{L}\p{N}]{1,2}$/u;
/** The library's lists lack most words of other languages, as in `Frühling2024`. */
const WORD_AND_YEAR = /^\p{Lu}\p{Ll}{1,14}[^\p{L}\p{N}]?(19|20)\d\d$/u;

let estimator: Promise<ZxcvbnFactory> | undefined;

async function loadEstimator(): Promise<ZxcvbnFactory> {
  const [{ ZxcvbnFactory }, { dictionary, adjacencyGraphs }] = await Promise.all([
    import('@zxcvbn-ts/core'),
    import('@zxcvbn-ts/language-common'),
  ]);
  return new ZxcvbnFactory({ dictionary, graphs: adjacencyGraphs });
}

/** `known` is what an attacker knows of the person, such as their name and address. */
export async function checkPasswordRules(password: string, known: (string | null)[] = []): Promise<void> {
  const missing = RULES.filter(([rule]) => !rule.test(password)).map(([, need]) => need);
  if (missing.length > 0)
    throw new ApiError(
      'WEAK_PASSWORD',
      `The password must have ${new Intl.ListFormat('en').format(missing)}`,
    );

  const zxcvbn = await (estimator ??= loadEstimator());
  const words = ['ordna', ...known].flatMap((text) => text?.toLowerCase().match(/[\p{L}\p{N}]{3,}/gu) ?? []);
  const guessesFor = (text: string, hints?: string[]) =>
    zxcvbn.check(text.slice(0, ESTIMATED_LENGTH), hints).guesses;
  const whole = password.normalize('NFKC');
  const stem = whole.replace(CLOSING_SYMBOLS, '');
  if (
    WORD_AND_YEAR.test(stem) ||
    guessesFor(whole) <= MIN_GUESSES ||
    guessesFor(stem.toLowerCase(), words.slice(0, 20)) < MIN_TARGETED_GUESSES
  ) {
    throw new ApiError(
      'WEAK_PASSWORD',
      'The password is too common, or too easy to guess. Leave out names and years, or use a few unrelated words.',
    );
  }
}
