import type { Connection, OrdnaClient, Query } from '#client';
import { InvalidJsonError, parseRequestJson, type JsonValue } from '#json';
import { counted, formatCount } from '#wording';
import { parseYamlDocuments } from '#yaml';
import type { CommonOptions } from '../command-line/common-options.js';
import { readText } from '../files/read-text.js';
import { note, print, printJson, printTable } from '../output/print.js';
import { connect } from '../sessions/connect.js';
import { edgesWithMore, graphqlEdgesWithMore } from './more-nodes.js';
import { columnsOf, groupRows, rowsOf, type FlatNode } from './node-rows.js';

export interface QueryFlags extends CommonOptions {
  csv?: boolean;
}

const GRAPHQL_START = /^(\s*#.*\n)*\s*(query\b|fragment\b|\{\s*(?!edge\s*:)[A-Za-z_#])/;

export async function query(path: string, flags: QueryFlags): Promise<void> {
  const text = await readText(path);
  if (GRAPHQL_START.test(text)) return runGraphql(connect(flags), text);
  // Not validated here: the server checks the queries and says where a mistake is.
  const queries = [parseQuery(text, path)].flat() as unknown as Query[];
  const { graph } = connect(flags);

  if (flags.csv) {
    const { csv, withMore } = await graph.csvPage(queries);
    if (process.stdout.isTTY) print(csv.replaceAll('\r\n', '\n').trimEnd());
    else process.stdout.write(csv);
    return noteMore(withMore);
  }
  const answer = await graph.query(queries);
  if (flags.json || !process.stdout.isTTY) printJson(answer);
  else for (const [name, connection] of Object.entries(answer)) printConnection(name, connection);
  noteMore(edgesWithMore(answer));
}

function noteMore(paths: string[]): void {
  const { nodes, groups } = Object.groupBy(paths, (path) =>
    /\.aggregates(\.|$)/.test(path) ? 'groups' : 'nodes',
  );
  if (nodes)
    note(`This is only a page: more nodes follow in ${nodes.join(', ')}. To get them all, use ordna export.`);
  if (groups) note(`More groups follow in ${groups.join(', ')}. To get them, raise the aggregate's limit.`);
}

function parseQuery(text: string, path: string): JsonValue {
  if (/^\s*[[{]/.test(text)) {
    try {
      return parseRequestJson(text);
    } catch (cause) {
      throw cause instanceof InvalidJsonError
        ? new Error(`${path} is not valid JSON: ${cause.message}`)
        : cause;
    }
  }
  const documents = parseYamlDocuments(text, path);
  if (documents.length === 0) throw new Error(`${path} holds no query`);
  return documents.flatMap(({ value }) => value);
}

async function runGraphql({ graph }: OrdnaClient, text: string): Promise<void> {
  const answer = await graph.graphql(text);
  if (answer.data) printJson(answer);
  if (answer.errors?.length) throw new Error(answer.errors.map(({ message }) => message).join('\n'));
  noteMore(await graphqlEdgesWithMore(graph, text));
}

function printRows(rows: FlatNode[]): void {
  const columns = columnsOf(rows);
  const cells = rows.map((row) => columns.map((column) => row.get(column)));
  if (columns.length > 0) printTable(columns, cells);
}

function printConnection(
  name: string,
  { nodes, totalCount, hasMore, aggregates }: Connection<unknown>,
): void {
  for (const [key, { groups }] of Object.entries(aggregates ?? {})) {
    printRows(groupRows(groups));
    print(`${name}.${key}: ${counted(groups.length, 'group')}\n`);
  }
  if (aggregates && nodes.length === 0 && totalCount === undefined) return;
  printRows(nodes.flatMap((node) => rowsOf(node)));
  const rest =
    totalCount === undefined ? (hasMore ? ', and there are more' : '') : ` of ${formatCount(totalCount)}`;
  print(`${name}: ${counted(nodes.length, 'node')}${rest}\n`);
}
