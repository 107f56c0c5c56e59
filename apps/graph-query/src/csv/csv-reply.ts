import { Reply } from '#bus';
import { ADDRESS_KEYS } from '#contracts';
import type { Limits } from '#settings';
import { stringify } from 'csv-stringify/sync';
import { setImmediate } from 'node:timers/promises';
import type { Answer } from '../execution/query-runner.js';
import { answerTooLarge } from '../execution/statement-runner.js';
import type { MemberPlan, NavigationPlan } from '../plan/plan.js';
import { JsonSlice } from './json-slice.js';

/** The columns of one level, as paths into its node, and the many-edge that continues the rows. */
interface Level {
  columns: string[][];
  expanded?: { path: string[]; level: Level };
}

// Spreadsheets also run a cell that starts with the full-width forms, or with white space before them.
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r])/;
const CHUNK_CHARACTERS = 64 * 1024;

/** Flattens the answer's only root into rows: one for each node at the end of the expanded edges. */
export function csvReply({ json, roots: [root] }: Answer, limits: Limits): Promise<Reply> {
  return flatten(new JsonSlice(json).at([root!.key]), levelOf(root!), limits);
}

async function flatten(connection: JsonSlice, level: Level, limits: Limits): Promise<Reply> {
  const chunks: Buffer[] = [];
  let lines = lineOf(headersOf(level, []).map(asText));
  let bytes = Buffer.byteLength(lines);
  for (const node of connection.at(['nodes']).elements()) {
    for (const cells of rowsOf(level, node, [])) {
      const line = lineOf(cells);
      bytes += Buffer.byteLength(line);
      if (bytes > limits.responseBytes) throw answerTooLarge({ limits });
      lines += line;
      if (lines.length < CHUNK_CHARACTERS) continue;
      chunks.push(Buffer.from(lines));
      lines = '';
      await setImmediate();
    }
  }
  const cursor = (key: string) => JSON.parse(connection.at([key]).text) as string | null;
  const [firstCursor, lastCursor] = [cursor('firstCursor'), cursor('lastCursor')];
  return new Reply(Buffer.concat([...chunks, Buffer.from(lines)]), {
    status: 200,
    headers: {
      'content-type': 'text/csv; charset=utf-8',
      'total-count': connection.at(['totalCount']).text,
      ...(firstCursor && lastCursor && { 'first-cursor': firstCursor, 'last-cursor': lastCursor }),
    },
  });
}

function levelOf(plan: NavigationPlan): Level {
  const level: Level = { columns: [] };
  const add = (member: MemberPlan, prefix: string[]): void => {
    const path = [...prefix, member.key];
    if (member.kind === 'object') member.members.forEach((part) => add(part, path));
    else if (member.kind === 'field' && member.field.type === 'address') {
      level.columns.push(...ADDRESS_KEYS.map((key) => [...path, key]));
    } else if (member.kind !== 'navigation') level.columns.push(path);
    else if (member.isSingle) membersOf(member).forEach((part) => add(part, path));
    else if (level.expanded) level.columns.push(path);
    else level.expanded = { path, level: levelOf(member) };
  };
  for (const member of membersOf(plan)) add(member, []);
  return level;
}

function membersOf(plan: NavigationPlan): MemberPlan[] {
  return plan.connection.find((member) => member.kind === 'nodes')?.members ?? [];
}

function headersOf({ columns, expanded }: Level, prefix: string[]): string[] {
  const own = columns.map((path) => [...prefix, ...path].join('.'));
  return expanded ? [...own, ...headersOf(expanded.level, [...prefix, ...expanded.path])] : own;
}

/** A node without children still gets a row, with their columns empty. */
function* rowsOf({ columns, expanded }: Level, node: JsonSlice, before: string[]): Generator<string[]> {
  const cells = [...before, ...columns.map((path) => cellOf(node.at(path)))];
  if (!expanded) {
    yield cells;
    return;
  }
  let hasChildren = false;
  for (const child of node.at([...expanded.path, 'nodes']).elements()) {
    hasChildren = true;
    yield* rowsOf(expanded.level, child, cells);
  }
  if (!hasChildren) yield* rowsOf(expanded.level, JsonSlice.NULL, cells);
}

function lineOf(cells: string[]): string {
  return stringify([cells], {
    record_delimiter: 'windows',
    quoted_match: /[\r\n;\t]/,
    quoted_empty: cells.length === 1,
  });
}

function cellOf({ text }: JsonSlice): string {
  if (text === 'null') return '';
  return text.startsWith('"') ? asText(JSON.parse(text) as string) : text;
}

function asText(value: string): string {
  return FORMULA.test(value) ? `'${value}` : value;
}
