import { parseJson, type GraphMeta, type JsonValue } from '#client';
import { isJsonObject } from '#json';
import { client } from '../session/client.js';
import { modelOutline } from './model-outline.js';
import type { Outline } from './outline.js';
import { loadSchemaOutline } from './schema-outline.js';

export interface Language {
  title: string;
  path: string;
  outlineTitle: string;
  takesVariables: boolean;
  loadOutline: (meta: GraphMeta, signal: AbortSignal) => Promise<Outline> | Outline;
  example: (set: string, fields: string[]) => string;
  /** Writes the name of a field or edge in this language's syntax. */
  spell: (name: string) => string;
  run: (text: string, variables: string, signal: AbortSignal) => Promise<unknown>;
}

const JSON_QUERIES: Language = {
  title: 'JSON',
  path: '/query',
  outlineTitle: 'Model',
  takesVariables: false,
  loadOutline: modelOutline,
  example: (edge, fields) => JSON.stringify([{ edge, limit: 5, count: true, node: { fields } }], null, 2),
  spell: (name) => `"${name}"`,
  // The text is sent unparsed, so that positions in the server's errors match the editor.
  run: (json, _variables, signal) => client.request<JsonValue>('POST', '/resources/graph', { json, signal }),
};

const GRAPHQL: Language = {
  title: 'GraphQL',
  path: '/graphql',
  outlineTitle: 'Schema',
  takesVariables: true,
  loadOutline: (_meta, signal) => loadSchemaOutline(signal),
  example(set, fields) {
    const nodes = fields.length > 0 ? ['nodes {', ...fields.map((field) => `  ${field}`), '}'] : [];
    const selection = ['totalCount', ...nodes].map((line) => `    ${line}`);
    return ['{', `  ${set}(limit: 5) {`, ...selection, '  }', '}'].join('\n');
  },
  spell: (name) => name,
  run: async (text, variables, signal) => client.graph.graphql(text, parseVariables(variables), { signal }),
};

export const LANGUAGES = [JSON_QUERIES, GRAPHQL];

const EXAMPLE_FIELDS = 5;

/** A query on the set that the viewer may run. */
export function exampleOn(set: string, { sets, nodes }: GraphMeta, language: Language): string {
  const fields = Object.entries(nodes[sets[set] ?? '']?.fields ?? {})
    .filter(([name, { type, filterable }]) => filterable && type !== 'uuid' && !name.includes('.'))
    .map(([name]) => name);
  return language.example(set, fields.slice(0, EXAMPLE_FIELDS));
}

function parseVariables(text: string) {
  let variables: JsonValue;
  try {
    variables = parseJson(text.trim() || '{}');
  } catch (cause) {
    throw new Error(`The variables are not JSON: ${(cause as Error).message}`, { cause });
  }
  if (!isJsonObject(variables)) throw new Error('The variables must be a JSON object.');
  return variables;
}
