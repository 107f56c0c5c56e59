import { messageOf } from '#wording';
import { safeText } from '../output/safe-text.js';

const ADVICE = new Map([
  ['UNAUTHORIZED', 'Sign in again with `ordna login URL`, or check ORDNA_TOKEN.'],
  ['UNREACHABLE', 'Is the server running? `ordna up` starts one.'],
]);

/** Recognises an `OrdnaError` by name, since importing the client here would slow the start of every command. */
export function reportFailure(error: unknown): void {
  const code =
    error instanceof Error && error.name === 'OrdnaError' && 'code' in error ? String(error.code) : undefined;
  const lines = [`error: ${messageOf(error)}${code ? ` [${code}]` : ''}`, ADVICE.get(code ?? '')];
  process.stderr.write(`${safeText(lines.filter(Boolean).join('\n'))}\n`);
  process.exitCode = 1;
}
