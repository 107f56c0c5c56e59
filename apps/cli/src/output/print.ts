import { styleText } from 'node:util';
import { liveArea } from './live-area.js';
import { safeLine, safeText } from './safe-text.js';
import { Styled, tableLines } from './table.js';

// All output passes through here, so that no text from a file or the server reaches a terminal unescaped.

type Style = Parameters<typeof styleText>[0];

const EXIT_STATUS_OF_SIGPIPE = 141;

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit(EXIT_STATUS_OF_SIGPIPE);
});

function write(stream: NodeJS.WriteStream, text: string): void {
  liveArea.clear();
  stream.write(`${text}\n`);
}

export const print = (text: string) => write(process.stdout, safeText(text));

export const printJson = (value: unknown) => print(JSON.stringify(value, undefined, 2));

export const printTable = (headings: string[], rows: unknown[][]) =>
  write(process.stdout, tableLines(headings, rows).join('\n'));

/** Prints the value for `--json`, and else what `describe` prints. */
export function report({ json }: { json?: boolean }, value: unknown, describe: string | (() => void)): void {
  if (json) printJson(value);
  else if (typeof describe === 'string') print(describe);
  else describe();
}

/** A remark for the user that is no part of the result. */
export const note = (text: string) => write(process.stderr, safeLine(text));

export const warn = (text: string) => note(`warning: ${text}`);

/** An error after which the command goes on. */
export const printError = (text: string) => note(`error: ${text}`);

/** Plain where standard output takes no colours. */
export const styled = (style: Style, text: string) =>
  new Styled(styleText(style, safeLine(text), { stream: process.stdout }));
