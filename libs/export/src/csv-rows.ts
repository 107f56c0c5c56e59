import type { GraphMeta, JsonObject, JsonValue } from '#client';
import { ADDRESS_KEYS } from '#contracts';
import { guarded } from '#csv';
import { isExactNumber, isJsonObject, numberText } from '#json';
import type { Selection } from './whole-nodes.js';

/** The columns of one node, as paths into it, and the many-edge that continues the rows. */
export interface Level {
  columns: string[][];
  expanded?: { path: string[]; level: Level };
}

/** As in the server's CSV, each level's first many-edge gives a row per node. Other many-edges are JSON cells. */
export function levelOf(selection: Selection, meta: GraphMeta): Level {
  const level: Level = { columns: [] };
  const add = ({ node, fields, edges }: Selection, prefix: string[]) => {
    for (const field of fields) {
      const key = /^dynamic->'(.*)'$/s.exec(field)?.[1]?.replaceAll("''", "'");
      const path = [...prefix, ...(key === undefined ? field.split('.') : ['dynamic', key])];
      const isAddress = meta.nodes[node]?.fields[field]?.type === 'address';
      level.columns.push(...(isAddress ? ADDRESS_KEYS.map((part) => [...path, part]) : [path]));
    }
    for (const [name, edge] of edges) {
      if (!edge.isMany) add(edge, [...prefix, name]);
      else if (level.expanded) level.columns.push([...prefix, name]);
      else level.expanded = { path: [...prefix, name], level: levelOf(edge, meta) };
    }
  };
  add(selection, []);
  return level;
}

export function headersOf({ columns, expanded }: Level, prefix: string[] = []): string[] {
  const own = columns.map((path) => guarded([...prefix, ...path].join('.')));
  return expanded ? [...own, ...headersOf(expanded.level, [...prefix, ...expanded.path])] : own;
}

/** A node without children still gets a row. Its cells of JSON, which can be large, are on its first row only. */
export function* rowsOf({ columns, expanded }: Level, node: JsonObject | undefined): Generator<string[]> {
  const values = columns.map((path) => valueAt(node, path));
  let cells = values.map(cellOf);
  if (!expanded) return void (yield cells);
  const later = cells.map((cell, at) => (isStructured(values[at]) ? '' : cell));
  const children = (valueAt(node, expanded.path) ?? []) as JsonObject[];
  for (const child of children.length > 0 ? children : [undefined]) {
    for (const below of rowsOf(expanded.level, child)) {
      yield [...cells, ...below];
      cells = later;
    }
  }
}

function valueAt(node: JsonValue | undefined, path: string[]): JsonValue | undefined {
  return path.reduce(
    (value, key) => (isJsonObject(value) && Object.hasOwn(value, key) ? value[key] : undefined),
    node,
  );
}

const isStructured = (value: JsonValue | undefined) => Array.isArray(value) || isJsonObject(value);

function cellOf(value: JsonValue | undefined): string {
  if (value == null) return '';
  if (typeof value === 'string') return guarded(value);
  if (isExactNumber(value)) return numberText(value);
  const json = JSON.stringify(value);
  return json === '{}' || json === '[]' ? '' : json;
}
