import type { Rights } from '#access';
import { ApiError, quoted } from '#contracts';
import type { Sql } from '#database';
import {
  buildModel,
  hasTooManySearchPaths,
  indexedNodes,
  IS_MODEL_KEY,
  MAX_SEARCH_PATHS,
  nodeConditions,
  type Model,
} from '#graph-model';
import { demandRightToChangeFields } from './field-rights.js';
import type { EntryState } from './registry-entry.js';

/** Refuses a change that would break the model, remove a type that is in use, or widen someone's access. */
export async function checkModelChange(
  sql: Sql,
  caller: Rights,
  key: string,
  wanted: EntryState,
): Promise<void> {
  const rows = await sql.query<{ key: string; value: unknown }>(
    `select key, value from registry_entries where ${IS_MODEL_KEY} order by key`,
  );
  const entries = new Map(rows.map((row) => [row.key, row.value]));
  const before = buildModel(entries);
  // The changed key goes last, so that a name clash is reported against it.
  entries.delete(key);
  if (wanted) entries.set(key, wanted.value);

  const code = wanted ? 'INVALID_REGISTRY_VALUE' : 'REGISTRY_KEY_IN_USE';
  let after: Model;
  try {
    after = buildModel(entries);
  } catch (error) {
    const culprit = error instanceof ApiError ? error.details?.key : key;
    if (culprit === key || !(error instanceof Error)) throw error;
    throw new ApiError(code, `This change to ${key} would break ${error.message}`, {
      key,
      dependent: culprit,
    });
  }

  await demandRightToChangeFields(sql, caller, before, after);

  // An index that is already too large must not block other changes, including those that shrink it.
  const tolerated = oversizedIndexesOf(before);
  const oversized = oversizedIndexesOf(after).find((name) => !tolerated.includes(name));
  if (oversized) {
    const excess = `more than ${MAX_SEARCH_PATHS} fields and edges, counted along every path`;
    throw new ApiError(code, `This change to ${key} would give the search index of ${oversized} ${excess}`, {
      key,
      dependent: `graph/${oversized}/search`,
    });
  }

  for (const node of before.nodes.values()) {
    if (after.nodes.has(node.name)) continue;
    const conditions = nodeConditions(node, node.table).join(' and ');
    if ((await sql.query(`select from ${node.table} where ${conditions} limit 1`)).length > 0) {
      const message = `The node ${quoted(node.name)} cannot be removed while the set ${node.set} has members`;
      throw new ApiError('REGISTRY_KEY_IN_USE', message, { key, dependent: node.name });
    }
  }
}

function oversizedIndexesOf(model: Model): string[] {
  return indexedNodes(model).flatMap((node) => (hasTooManySearchPaths(node) ? node.name : []));
}
