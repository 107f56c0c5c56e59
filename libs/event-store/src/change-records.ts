import type { Model } from '#graph-model';
import { isJsonObject, parseJson } from '#json';
import type { ReadModelTable, Row } from './aggregate.js';
import type { RowChanges, TableChanges } from './row-changes.js';
import { tableFactsOf, type TableFacts } from './table-facts.js';

/** One row of the graph that was inserted, updated or deleted. */
export interface ChangeRecord {
  table: string;
  /** Absent for a link. */
  id?: string;
  /** For the search indexes: a link, or else the columns that edges joined on before the change. */
  joined?: Row;
  /** Absent for the rows of a new actor, since all earlier moments lie before it. */
  former?: FormerRow;
}

/** A row of the table `former_rows`. */
export interface FormerRow {
  id: string;
  /** For a part or a link. */
  actorId?: string;
  /** The row as JSON. Absent if there was none. */
  image?: string;
}

/** Past this size, a former row keeps only the dynamic values that a filter or a grant can read. */
const WHOLE_ROW_CHARACTERS = 2048;

export function recordsOf(model: Model, written: RowChanges): ChangeRecord[] {
  const tables = tableFactsOf(model);
  return [...written.tables].flatMap(([table, changes]) => {
    const facts = tables.get(table.name);
    if (!facts) return [];
    if (table.key) return linkRecords(table, changes);
    const inserted = [...changes.inserted.keys()].map((id) => ({
      table: table.name,
      id,
      former: written.idsOfNewStreams.has(id) ? undefined : { id },
    }));
    return [...inserted, ...[...changes.before].map(([id, text]) => recordOf(table.name, facts, id, text))];
  });
}

/** The record of an updated or deleted row, from its JSON before the change. */
export function recordOf(table: string, facts: TableFacts, id: string, before: string): ChangeRecord {
  const row = parseJson(before) as Row;
  const actorId = Object.values(only(facts.actorColumns, row)).find(Boolean) as string | undefined;
  const image =
    before.length > WHOLE_ROW_CHARACTERS && isJsonObject(row.dynamic)
      ? JSON.stringify({ ...row, dynamic: only(facts.definedKeys, row.dynamic) })
      : before;
  return { table, id, joined: only(facts.joinColumns, row), former: { id, actorId, image } };
}

/** A link's key starts with the actor that holds it, and ends with the linked node. */
function linkRecords({ name, key = [] }: ReadModelTable, { inserted, before }: TableChanges): ChangeRecord[] {
  return [...inserted.values(), ...before.values()].map((text) => {
    const link = parseJson(text) as Row;
    const former = { id: link[key.at(-1)!] as string, actorId: link[key[0]!] as string, image: text };
    return { table: name, joined: link, former };
  });
}

function only(keys: ReadonlySet<string>, row: Row): Row {
  const kept = Object.create(null) as Row;
  for (const key of keys) if (Object.hasOwn(row, key)) kept[key] = row[key];
  return kept;
}
