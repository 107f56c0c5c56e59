import { shortened } from '#wording';
import Table from 'cli-table3';
import { safeLine } from './safe-text.js';

/** Already escaped text with colour codes, which a table must not escape again. */
export class Styled {
  constructor(readonly text: string) {}
}

const TERMINAL_CELL_LENGTH = 100;
const CORNERS = ['top-left', 'top-right', 'bottom-left', 'bottom-right'];
const JOINTS = ['top-mid', 'bottom-mid', 'left-mid', 'right-mid', 'mid-mid'];
const BORDERS = ['top', 'bottom', 'left', 'right', 'mid', ...CORNERS, ...JOINTS];
const chars = { ...Object.fromEntries(BORDERS.map((name) => [name, ''])), middle: '  ' };
const style = { head: [], border: [], 'padding-left': 0, 'padding-right': 0 };

function cellText(value: unknown): string {
  if (value instanceof Styled) return value.text;
  const text = safeLine(typeof value === 'string' ? value : value == null ? '' : JSON.stringify(value));
  return process.stdout.isTTY ? shortened(text, TERMINAL_CELL_LENGTH) : text;
}

export function tableLines(headings: string[], rows: unknown[][]): string[] {
  const table = new Table({ head: headings.map(safeLine), chars, style });
  for (const row of rows) table.push(row.map(cellText));
  return table
    .toString()
    .split('\n')
    .map((line) => line.trimEnd());
}
