import { mapColumns } from '../../columns/map-columns.js';
import type { Level, Mapping } from '../../columns/mapping.js';
import { recogniseLayout } from '../../layouts/catalogue.js';
import { declaredNames, type Layout } from '../../layouts/layout.js';
import { LINE_DYNAMIC, ORDER_DYNAMIC } from '../../targets/targets.js';
import type { ColumnFlags } from '../header-row.js';
import { firstOf, type Text } from '../lines.js';
import type { Table } from '../table.js';
import { readJsonDocument } from './json-document.js';
import { flattenRecord, valuesAt, type FlatRecord } from './json-fields.js';
import { isJsonLines, readJsonLines, type JsonRecord } from './json-records.js';
import { JsonRows } from './json-rows.js';

const MAX_KEYS = 2000;
const SAMPLE_RECORDS = 50;

/** Each record is an order line, or an order with a list of them. Keys are recognised as headers are. */
export async function openJson(
  text: Text,
  start: string,
  { choices, candidates }: ColumnFlags,
): Promise<Table> {
  const [format, read] = isJsonLines(start) ? ['JSON Lines', readJsonLines] : ['JSON', readJsonDocument];
  const sample = await firstOf(read(text), SAMPLE_RECORDS);
  const layout = recogniseLayout(candidates, ({ lines }) => {
    const flats = sample.flatMap((record) => flatOf(record, lines) ?? []);
    return (name) => flats.some((flat) => holds(flat, name));
  });
  const paths = [...(layout ? declaredNames(layout) : []), ...choices.map(({ header }) => header)];
  const { keys, levels } = await findKeys(read(text), layout, paths);
  if (keys.size === 0) {
    const [first] = sample;
    const fault = first && ('fault' in first ? first.fault : flattenRecord(first.value, layout?.lines));
    throw new Error(typeof fault === 'string' ? `Line ${first!.line}: ${fault}.` : 'The file has no orders');
  }
  if (!layout) for (const key of ['dynamic', 'order.dynamic']) keys.delete(key);

  const headers = [...keys.keys()];
  const empty = new Set(headers.flatMap((header, at) => (keys.get(header) ? [] : at)));
  const { mapping: whole, problem } = mapColumns(headers, { choices, layout, empty, levels });
  if (problem) throw problem();
  const mapping = narrowed(whole);
  const rows = new JsonRows(mapping, new Set(headers.filter((_, at) => !whole.kept.has(at))));
  const mapped = new Set([...whole.sources.values()].flatMap(({ columns }) => columns));
  const kept = headers.filter((_, at) => whole.kept.has(at) && !mapped.has(at) && !empty.has(at));
  return {
    format,
    mapping,
    keptKeys: new Map(kept.map((key) => [key, dynamicTargetOf(key, layout?.lines)])),
    async *rows() {
      for await (const records of read(text)) yield records.flatMap((record) => rows.read(record));
    },
  };
}

function flatOf(record: JsonRecord, linesPath: string | undefined): FlatRecord | undefined {
  const flat = 'value' in record ? flattenRecord(record.value, linesPath) : undefined;
  return typeof flat === 'object' ? flat : undefined;
}

const holds = ({ order, lines }: FlatRecord, path: string) =>
  lines.some((line) => valuesAt(path, line, order).length > 0);

/** Finds each key in the file, whether it ever has a value, and its level. Of nested paths, only `paths` count. */
async function findKeys(batches: AsyncIterable<JsonRecord[]>, layout: Layout | undefined, paths: string[]) {
  const keys = new Map<string, boolean>();
  const found = new Map<string, Level | 'either'>();
  const unseen = new Set(paths.filter((path) => path.includes('.')));
  for await (const records of batches) {
    for (const flat of records.flatMap((record) => flatOf(record, layout?.lines) ?? [])) {
      for (const fields of [flat.order, ...flat.lines]) {
        for (const [key, value] of fields) {
          const hasValue = keys.get(key);
          if (hasValue === undefined && keys.size >= MAX_KEYS && !paths.includes(key)) continue;
          if (!hasValue) keys.set(key, value !== null && value !== '');
          if (layout) continue;
          const level = flat.lineKeys ? (flat.lineKeys.has(key) ? 'line' : 'order') : 'either';
          if (found.get(key) !== level) found.set(key, found.has(key) ? 'either' : level);
        }
      }
      for (const path of unseen)
        if (holds(flat, path) && unseen.delete(path) && !keys.has(path)) keys.set(path, true);
    }
  }
  const levels = new Map([...found].filter((entry): entry is [string, Level] => entry[1] !== 'either'));
  return { keys, levels };
}

/** Keeps only mapped and money-like keys as cells. The others go to `dynamic` with their JSON types. */
function narrowed({ headers, sources, moneyLike, ...rest }: Mapping): Mapping {
  const places = [
    ...new Set([...[...sources.values()].flatMap(({ columns }) => columns), ...moneyLike.keys()]),
  ];
  const moved = (at: number) => places.indexOf(at);
  return {
    ...rest,
    headers: places.map((at) => headers[at]!),
    sources: new Map(
      [...sources].map(([target, source]) => [target, { ...source, columns: source.columns.map(moved) }]),
    ),
    kept: new Map(),
    moneyLike: new Map([...moneyLike].map(([at, target]) => [moved(at), target])),
  };
}

function dynamicTargetOf(key: string, linesPath: string | undefined): string {
  if (linesPath === undefined) return LINE_DYNAMIC + key;
  return key.startsWith(`${linesPath}.`)
    ? LINE_DYNAMIC + key.slice(linesPath.length + 1)
    : ORDER_DYNAMIC + key;
}
