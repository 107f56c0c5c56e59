import type { Sql } from '#database';
import {
  edgeConditions,
  fieldSql,
  instantTextSql,
  isArrayType,
  type Field,
  type GraphNode,
  type SearchSource,
} from '#graph-model';
import { MAX_SEARCHED_LENGTH } from '#phrase';
import { Semaphore } from '#waiting';
import { attributeFieldsOf, attributeNameOf } from '../attributes.js';
import type { Attributes } from '../engine.js';
import { sortableText } from '../sortable-text.js';
import { branchesOf, sourceTreeOf, type Branch } from './source-tree.js';

/** The stored values for one search document. A node that does not exist has only its id. */
export interface NodeContent {
  id: string;
  attributes?: Attributes;
  texts?: Map<SearchSource, string[]>;
}

interface LoadedRow {
  id: string;
  is_large: boolean;
  /** Null for a large row, and once the rows before it have used up the budget. */
  content: string | null;
}

type StoredAttributes = (string | string[] | null)[];

const IDS_PER_LOAD = 500;
const BYTES_PER_LOAD = 2 * 1024 * 1024;

/**
 * The most text that one document holds; edges can bring in any amount. Elasticsearch is sent up to three
 * times as much, and refuses a request larger than a tenth of its heap.
 */
export const MAX_DOCUMENT_BYTES = 12 * 1024 * 1024;

/** The heap fits one large document at a time, so all readers in the process take turns. */
const largeDocuments = new Semaphore(1);

/** Yields the current content for every id, in portions that stay small however large the nodes are. */
export async function* loadContents(
  sql: Sql,
  node: GraphNode,
  ids: Iterable<string>,
): AsyncGenerator<NodeContent[]> {
  const branches = branchesOf(sourceTreeOf(node)).filter(({ sources }) => sources.length > 0);
  const sources = branches.flatMap((branch) => branch.sources);
  const fields = attributeFieldsOf(node);
  const attributesOf = attributesReader(fields);
  const statement = loadStatement(node, fields, branches);

  const remaining = [...ids];
  let portionSize = IDS_PER_LOAD;
  while (remaining.length > 0) {
    const portion = remaining.splice(0, portionSize);
    const rows = new Map((await sql.query<LoadedRow>(statement, [portion])).map((row) => [row.id, row]));
    const contents: NodeContent[] = [];
    const large: LoadedRow[] = [];
    for (const id of portion) {
      const row = rows.get(id);
      if (!row) contents.push({ id });
      else if (row.is_large) large.push(row);
      else if (row.content === null) remaining.push(id);
      else {
        const [stored, lists] = JSON.parse(row.content) as [StoredAttributes, unknown[]];
        const texts = new Map(sources.map((source, at) => [source, collectTexts(lists[at], [])]));
        contents.push({ id, attributes: attributesOf(stored), texts });
      }
    }
    portionSize = Math.min(IDS_PER_LOAD, 2 * (contents.length + large.length));
    if (contents.length > 0) yield contents;
    for (const row of large) {
      await largeDocuments.take(1);
      try {
        const lists = await sql.query<{ source: number; texts: string }>(largeStatement(node, branches), [
          row.id,
        ]);
        const texts = new Map(
          lists.map((list) => [sources[list.source]!, JSON.parse(list.texts) as string[]]),
        );
        const [own] = await sql.query<{ stored: StoredAttributes }>(
          `select ${attributesSql(fields)} as stored from ${node.table} n0 where id = $1`,
          [row.id],
        );
        yield [own ? { id: row.id, attributes: attributesOf(own.stored), texts } : { id: row.id }];
      } finally {
        largeDocuments.giveBack(1);
      }
    }
  }
}

function loadStatement(node: GraphNode, fields: Field[], branches: Branch[]): string {
  return `
    select id, is_large,
           case when is_large or sum(bytes) filter (where not is_large)
                                 over (rows between unbounded preceding and 1 preceding) > ${BYTES_PER_LOAD}
                then null else content end as content
    from (select id, concat('[', ${attributesSql(fields)}, ',', to_json(${listsSql(branches)}), ']') as content
          from ${node.table} n0 where id = any($1) offset 0) loaded,
         lateral (select octet_length(content) as bytes, octet_length(content) > ${BYTES_PER_LOAD} as is_large) size`;
}

function attributesSql(fields: Field[]): string {
  const values = fields.map((field) =>
    field.type === 'instant' ? instantTextSql(fieldSql(field, 'n0')) : textSql(field, 'n0'),
  );
  return `json_build_array(${values.join()})`;
}

/** Loads one large node. It cuts long texts, and leaves out the longest if the document has no room for them. */
function largeStatement(node: GraphNode, branches: Branch[]): string {
  return `
    with texts as (
      select distinct source::int - 1 as source, left(value #>> '{}', ${MAX_SEARCHED_LENGTH + 1}) collate "C" as text
        from ${node.table} n0, unnest(${listsSql(branches)}) with ordinality lists (list, source),
             jsonb_path_query(list::jsonb, 'strict $.** ? (@.type() == "string")') value
       where n0.id = $1
    )
    select source, to_json(array_agg(text))::text as texts
      from (select *, sum(octet_length(text)) over (order by octet_length(text), text, source) as bytes from texts) sized
     where bytes <= ${MAX_DOCUMENT_BYTES} group by source order by source`;
}

/** An array with the texts of each source, as JSON. */
function listsSql(branches: Branch[]): string {
  return [`'{}'::json[]`, ...branches.map(branchSql)].join(' || ');
}

function branchSql({ edges, sources }: Branch): string {
  const texts = sources.map(({ field }) => textSql(field, `n${edges.length}`));
  if (edges.length === 0) return `array[${texts.map((text) => `to_json(${text})`).join()}]`;
  // OFFSET keeps each step an index lookup, even while an import leaves the statistics far behind.
  const steps = edges.map((edge, depth) => {
    const alias = `n${depth + 1}`;
    const conditions = edgeConditions(edge, `n${depth}`, alias).join(' and ');
    return `lateral (select * from ${edge.target.table} ${alias} where ${conditions} offset 0) ${alias}`;
  });
  return `(select array[${texts.map((text) => `json_agg(${text})`).join()}] from ${steps.join()})`;
}

function textSql(field: Field, alias: string): string {
  return isArrayType(field.type) ? fieldSql(field, alias) : `${fieldSql(field, alias)}::text`;
}

function attributesReader(fields: Field[]): (stored: StoredAttributes) => Attributes {
  const names = fields.map(attributeNameOf);
  return (stored) => {
    const attributes: Record<string, string | string[]> = {};
    fields.forEach((field, at) => {
      const value = stored[at];
      if (value == null) return;
      attributes[names[at]!] =
        typeof value === 'string'
          ? sortableText(field, value)
          : value.map((each) => sortableText(field, each));
    });
    return attributes;
  };
}

function collectTexts(value: unknown, texts: string[]): string[] {
  if (typeof value === 'string') texts.push(value);
  else if (Array.isArray(value)) for (const member of value) collectTexts(member, texts);
  return texts;
}
