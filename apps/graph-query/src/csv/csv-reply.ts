import { Reply } from '#bus';
import { ADDRESS_KEYS, ApiError } from '#contracts';
import { csvLine, guarded } from '#csv';
import type { Limits } from '#settings';
import { setImmediate } from 'node:timers/promises';
import { nodeMembersOf, type MemberPlan, type NavigationPlan } from '../plan/plan.js';
import type { Answer } from '../query-runner.js';
import { answerTooLarge } from '../servers/statement-runner.js';
import { GroupTable } from './group-table.js';
import { JsonSlice } from './json-slice.js';

/** One level of nesting: its columns, as paths into the node, and the to-many edge that expands into rows. */
interface Level {
  columns: string[][];
  expanded?: { path: string[]; level: Level };
  /** Set where the rows are groups, and not nodes. */
  groups?: GroupTable;
}

/** Keeps the `more-nodes` header within the size that HTTP clients accept. */
const MAX_PATH_LENGTH = 100;
const CHUNK_CHARACTERS = 64 * 1024;

/** Flattens the answer's only root into rows: one for each node at the end of the expanded edges. */
export async function csvReply({ json, roots: [root] }: Answer, limits: Limits): Promise<Reply> {
  const { key } = root!;
  const connection = new JsonSlice(json).at([key]);
  const level = levelOf(root!);
  if (root!.aggregates.length > 0 && !level.groups) {
    const advice = 'Set limit to 0 for the groups, or leave out aggregates for the nodes.';
    throw new ApiError('INVALID_QUERY', `$: CSV holds either nodes or groups. ${advice}`);
  }
  const withMore = new Set<Level>();
  const chunks: Buffer[] = [];
  let lines = csvLine(headersOf(level, []).map(guarded));
  let bytes = Buffer.byteLength(lines);
  for (const cells of rowsIn(level, connection, [], withMore)) {
    const line = csvLine(cells);
    bytes += Buffer.byteLength(line);
    if (bytes > limits.responseBytes) throw answerTooLarge(limits);
    lines += line;
    if (lines.length < CHUNK_CHARACTERS) continue;
    chunks.push(Buffer.from(lines));
    lines = '';
    await setImmediate();
  }
  const textOf = (name: string) => JSON.parse(connection.at([name]).text) as string | null;
  const [firstCursor, lastCursor] = [textOf('firstCursor'), textOf('lastCursor')];
  const phraseStep = textOf('phraseStep');
  return new Reply(Buffer.concat([...chunks, Buffer.from(lines)]), {
    status: 200,
    headers: {
      'content-type': 'text/csv; charset=utf-8',
      'total-count': connection.at(['totalCount']).text,
      ...(firstCursor && lastCursor && { 'first-cursor': firstCursor, 'last-cursor': lastCursor }),
      ...(phraseStep && { 'phrase-step': phraseStep }),
      ...(withMore.size > 0 && { 'more-nodes': pathsOf(withMore, level, key).join() }),
    },
  });
}

const hasMore = (connection: JsonSlice) => connection.at(['hasMore']).text === 'true';

/** Percent-encoded, since an alias is the caller's text. */
function pathsOf(wanted: Set<Level>, level: Level, path: string): string[] {
  const { expanded } = level;
  if (level.groups) path += '.aggregates';
  const below = expanded ? pathsOf(wanted, expanded.level, [path, ...expanded.path].join('.')) : [];
  return wanted.has(level)
    ? [encodeURIComponent(path.slice(0, MAX_PATH_LENGTH).toWellFormed()), ...below]
    : below;
}

function levelOf(plan: NavigationPlan): Level {
  if (plan.aggregates.length > 0 && (plan.paging.limit === 0 || nodeMembersOf(plan).length === 0))
    return { columns: [], groups: new GroupTable(plan.aggregates) };
  const level: Level = { columns: [] };
  const add = (member: MemberPlan, prefix: string[]): void => {
    const path = [...prefix, member.key];
    if (member.kind === 'object') member.members.forEach((part) => add(part, path));
    else if (member.kind === 'field' && member.field.type === 'address') {
      level.columns.push(...ADDRESS_KEYS.map((key) => [...path, key]));
    } else if (member.kind !== 'navigation') level.columns.push(path);
    else if (member.isSingle) nodeMembersOf(member).forEach((part) => add(part, path));
    else if (level.expanded) level.columns.push(path);
    else {
      level.expanded = { path, level: levelOf(member) };
      if (member.aggregates.length > 0 && !level.expanded.level.groups)
        level.columns.push([...path, 'aggregates']);
    }
  };
  for (const member of nodeMembersOf(plan)) add(member, []);
  return level;
}

function headersOf({ columns, expanded, groups }: Level, prefix: string[]): string[] {
  const own = (groups?.headers.map((name) => [name]) ?? columns).map((path) =>
    [...prefix, ...path].join('.'),
  );
  return expanded ? [...own, ...headersOf(expanded.level, [...prefix, ...expanded.path])] : own;
}

function* rowsIn(
  level: Level,
  connection: JsonSlice,
  before: string[],
  withMore: Set<Level>,
): Generator<string[]> {
  const { groups } = level;
  if (groups ? groups.hasMore(connection) : hasMore(connection)) withMore.add(level);
  if (groups) for (const values of groups.rows(connection)) yield [...before, ...values.map(cellOf)];
  else for (const node of connection.at(['nodes']).elements()) yield* rowsOf(level, node, before, withMore);
}

/** A node without children still gets a row, with their columns empty. */
function* rowsOf(
  { columns, expanded }: Level,
  node: JsonSlice,
  before: string[],
  withMore: Set<Level>,
): Generator<string[]> {
  const cells = [...before, ...columns.map((path) => cellOf(node.at(path)))];
  if (!expanded) {
    yield cells;
    return;
  }
  let hasChildren = false;
  for (const row of rowsIn(expanded.level, node.at(expanded.path), cells, withMore)) {
    hasChildren = true;
    yield row;
  }
  if (!hasChildren) yield [...cells, ...headersOf(expanded.level, []).fill('')];
}

function cellOf({ text }: JsonSlice): string {
  if (text === 'null') return '';
  return text.startsWith('"') ? guarded(JSON.parse(text) as string) : text;
}
