import { isJsonObject, type JsonObject, type JsonValue } from '#json';
import { messageOf, quote } from '#wording';
import { parseYamlDocuments } from '#yaml';
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { explainFileError } from '../files/file-error.js';
import { readText } from '../files/read-text.js';
import { singleResourceAt, type Resource } from './resources.js';

export interface Document extends Resource {
  place: string;
  spec: JsonObject;
}

/** Registry keys in dependency order: actor types, fields, edges, search. Roles and webhooks follow them. */
const STAGES = [/^actors\//, /\/fields\/[^/]+$/, /\/edges\/[^/]+$/, /\/search$/];

/** Every document of the files and folders, with what others depend on first. Throws on the first malformed one. */
export async function readManifests(paths: string[]): Promise<Document[]> {
  const documents = new Map<string, Document>();
  for (const path of (await Promise.all(paths.map(filesAt))).flat()) {
    for (const { place, value } of parseYamlDocuments(await readText(path), path)) {
      for (const document of [value].flat().map((item) => documentOf(item, place))) {
        const earlier = documents.get(document.uri);
        if (earlier) throw new Error(`${place}: ${document.uri} is also at ${earlier.place}`);
        documents.set(document.uri, document);
      }
    }
  }
  if (documents.size === 0) throw new Error(`There is no manifest in ${paths.join(', ')}`);
  const stageOf = ({ key, uri }: Document) =>
    uri.startsWith('/resources/registry/') ? STAGES.findIndex((pattern) => pattern.test(key)) : STAGES.length;
  return [...documents.values()].sort((a, b) => stageOf(a) - stageOf(b));
}

async function filesAt(path: string): Promise<string[]> {
  if (path === '-' || !(await stat(path).catch(explainFileError(path))).isDirectory()) return [path];
  const names = await readdir(path, { recursive: true });
  return names
    .filter((name) => /\.ya?ml$/i.test(name))
    .sort()
    .map((name) => join(path, name));
}

function documentOf(value: JsonValue, place: string): Document {
  try {
    const { uri, spec, ...rest } = isJsonObject(value) ? value : {};
    const [unknown] = Object.keys(rest);
    if (unknown !== undefined)
      throw new Error(`A manifest has \`uri\` and \`spec\`, but not ${quote(unknown)}`);
    if (typeof uri !== 'string' || !isJsonObject(spec))
      throw new Error('A manifest needs a `uri`, and a mapping as `spec`');
    const resource = singleResourceAt(uri);
    return { ...resource, place, spec: resource.kind.normalize(spec) };
  } catch (cause) {
    throw new Error(`${place}: ${messageOf(cause)}`, { cause });
  }
}
