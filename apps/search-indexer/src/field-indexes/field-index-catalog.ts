import { declarationOf, NODE_NAMES } from '#contracts';
import type { Sql } from '#database';
import {
  DECLARED_INDEX_PREFIX,
  declaredIndex,
  FIELD_INDEX_PREFIX,
  fieldIndexDefinition,
  nodeConditions,
  type Model,
} from '#graph-model';

/** An index that the model calls for. Fields of the same source and type share one. */
export interface WantedIndex {
  name: string;
  table: string;
  definition: string;
  /** SQL that selects the rows that the index covers. */
  condition: string;
  signalKeys: string[];
  /** According to the model, which may lag behind PostgreSQL's catalog. It knows nothing of a declared index. */
  isValid?: boolean;
}

export interface ExistingIndex {
  name: string;
  isValid: boolean;
  rows: number;
}

export function wantedIndexes(model: Model): Map<string, WantedIndex> {
  const indexes = new Map<string, WantedIndex>();
  for (const node of model.nodes.values()) {
    for (const field of node.fields.values()) {
      if (field.custom?.definedOn !== node.name) continue;
      const name = field.custom.indexName;
      indexes.set(name, {
        name,
        table: node.table,
        isValid: field.custom.indexValid,
        definition: fieldIndexDefinition(node, field),
        condition: nodeConditions(node, node.table).join(' and ') || 'true',
        signalKeys: [...(indexes.get(name)?.signalKeys ?? []), `graph/fields/${node.name}/${field.name}`],
      });
    }
  }
  // These come last, since someone may be waiting for a field that they have just defined.
  for (const nodeName of NODE_NAMES) {
    const node = model.nodes.get(nodeName);
    for (const fields of declarationOf(nodeName).indexes ?? []) {
      const index = declaredIndex(node!, fields);
      const signalKeys = [`graph/fields/${nodeName}/${fields[0]}`];
      indexes.set(index.name, { ...index, table: node!.table, condition: 'true', signalKeys });
    }
  }
  return indexes;
}

export async function existingIndexes(sql: Sql): Promise<Map<string, ExistingIndex>> {
  const rows = await sql.query<ExistingIndex>(
    `select relname as name, indisvalid as "isValid", greatest(reltuples, 0)::float8 as rows
       from pg_index join pg_class on oid = indexrelid
      where relname ^@ any($1) and pg_table_is_visible(oid)`,
    [[FIELD_INDEX_PREFIX, DECLARED_INDEX_PREFIX]],
  );
  return new Map(rows.map((index) => [index.name, index]));
}

/** How far the build on a connection has come, from 0 to 1. Its three long phases each count for a share. */
export async function buildProgress(sql: Sql, backendPid: number): Promise<number> {
  const [row] = await sql.query<{ share: number | null }>(
    `select case
         when phase in ('building index', 'building index: scanning table') then 0.6 * blocks_done / nullif(blocks_total, 0)
         when phase like 'building index%' then 0.6 + coalesce(0.2 * tuples_done / nullif(tuples_total, 0), 0)
         when phase = 'index validation: scanning table' then 0.8 + 0.19 * blocks_done / nullif(blocks_total, 0)
       end::float8 as share
       from pg_stat_progress_create_index where pid = $1`,
    [backendPid],
  );
  return Math.min(row?.share ?? 0, 0.99);
}
