import {
  searchSourcesOf,
  type Edge,
  type Field,
  type GraphNode,
  type SearchKind,
  type SearchSource,
} from '#graph-model';
import { hash } from 'node:crypto';
import { attributeFieldsOf, attributeNameOf, isLaterAttribute } from './attributes.js';
import type { EngineName } from './engine.js';

/** Raise it when tokens or documents change their form. Every index is then rebuilt. */
const DOCUMENT_FORMAT = 3;
/** The format of the first release, which lacks what forgiving search needs, and some attributes. */
const FIRST_FORMAT = 2;

export interface StoredSource {
  key: string;
  kind: SearchKind;
}

/** One physical index of a node. A rebuild fills a second one beside the live one. */
export interface Generation {
  name: string;
  node: string;
  engine: EngineName;
  format: string;
  /** The indexed fields. A source's position is its "tag". It is null once it has left the configuration. */
  sources: (StoredSource | null)[];
  /** `preparing` has no index yet, `lost` was live until its index vanished, `retired` waits to be dropped. */
  state: 'preparing' | 'building' | 'live' | 'lost' | 'retired';
}

/** An expression for all generations, so that they can be read in one snapshot with other state. */
export const GENERATIONS_SQL = `(select coalesce(json_agg(search_generations), '[]') from search_generations)`;

const formats = new WeakMap<GraphNode, { current: string; first: string }>();
const keys = new WeakMap<SearchSource, string>();

function formatsOf(node: GraphNode) {
  let known = formats.get(node);
  if (!known) {
    const fields = attributeFieldsOf(node);
    const digest = (format: number, held: Field[]) =>
      digestOf([format, held.map((field) => [attributeNameOf(field), field.type])]);
    known = {
      current: digest(DOCUMENT_FORMAT, fields),
      first: digest(
        FIRST_FORMAT,
        fields.filter((field) => !isLaterAttribute(field)),
      ),
    };
    formats.set(node, known);
  }
  return known;
}

export const formatOf = (node: GraphNode) => formatsOf(node).current;

/** Whether an earlier release built the generation. It serves searches and takes writes until its rebuild is done. */
export const isOfEarlierRelease = ({ format }: Generation, node: GraphNode) =>
  format === formatsOf(node).first;

/** Whether this process can read and write the generation. */
export function isCompatible(generation: Generation, node: GraphNode, engine: EngineName): boolean {
  return (
    generation.engine === engine &&
    (generation.format === formatOf(node) || isOfEarlierRelease(generation, node))
  );
}

/** Names a source by where its values come from, so a field that is defined anew is another source. */
function sourceKeyOf(source: SearchSource): string {
  let key = keys.get(source);
  if (!key) {
    const origin = digestOf([source.edges.map(describeEdge), describeField(source.field)]);
    keys.set(source, (key = `${source.path}#${origin}`));
  }
  return key;
}

/** The sources of a generation that is built now. Their order in the configuration makes no difference. */
export function storedSourcesOf(node: GraphNode): StoredSource[] {
  return searchSourcesOf(node)
    .map((source) => ({ key: sourceKeyOf(source), kind: source.kind }))
    .sort((left, right) => (left.key < right.key ? -1 : 1));
}

/** Equal for two lists of sources exactly when one generation serves both. */
export function configurationOf(sources: Generation['sources']): string {
  return digestOf(sources.map((source) => source && [source.key, source.kind]));
}

/** Undefined if the generation does not hold the source. */
export function findSource(generation: Generation, source: SearchSource) {
  const key = sourceKeyOf(source);
  const tag = generation.sources.findIndex((stored) => stored?.key === key);
  return tag < 0 ? undefined : { tag, kind: generation.sources[tag]!.kind };
}

function describeEdge({ join, target }: Edge): unknown {
  const ends =
    join.kind === 'link'
      ? [join.table, join.sourceColumn, join.relationKey]
      : [describeField(join.field), describeField(join.relatedField)];
  return [target.name, ends];
}

function describeField({ column, jsonKey, type }: Field): unknown {
  return [column, jsonKey, type];
}

function digestOf(value: unknown): string {
  return hash('sha256', JSON.stringify(value)).slice(0, 16);
}
