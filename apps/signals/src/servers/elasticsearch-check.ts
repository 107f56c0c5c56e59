import type { Check } from '#service';
import { elasticsearchAccess, type ElasticsearchAccess, type Settings } from '#settings';
import type { estypes } from '@elastic/elasticsearch';

/** Shorter than the health check's deadline, so that this code can tell a busy server from a dead one. */
const TIMEOUT_MS = 2500;
/** How long a shard may be unassigned, as those of a new index briefly are. */
const PLACING_MS = 10_000;
/** The role in docs/servers.md. */
const PRIVILEGES = ['manage', 'read', 'index'];

type Ask = <Answer>(path: string, ...lines: object[]) => Promise<Answer>;

/** An error that a node reported, as opposed to a failure to reach it. */
class Fault extends Error {
  constructor(
    message: string,
    readonly type?: string,
  ) {
    super(message);
  }
}

/** Checks that Ordna's indexes can be searched and written, without cluster privileges. One good node is enough. */
export function elasticsearchCheck(settings: Settings): Check {
  const { nodes, headers } = elasticsearchAccess(settings);
  const pattern = `${settings.namespace}-*`;
  let unplacedSince: number | undefined;

  return async () => {
    const { isPlaced } = await Promise.any(
      nodes.map((node) => checkNode(requesterFor(node, headers), pattern)),
    ).catch(({ errors }: { errors: Error[] }) => {
      throw errors.find((error) => error instanceof Fault) ?? errors[0]!;
    });
    unplacedSince = isPlaced ? undefined : (unplacedSince ?? performance.now());
    if (unplacedSince !== undefined && performance.now() - unplacedSince > PLACING_MS) {
      throw new Fault('a shard of an index is on no node');
    }
  };
}

async function checkNode(ask: Ask, pattern: string): Promise<{ isPlaced: boolean }> {
  await checkPrivileges(ask, pattern);
  const { indices, shards } = await ask<estypes.SearchShardsResponse>(
    `/${pattern}/_search_shards?ignore_unavailable=true`,
  );
  await checkBlocks(
    ask,
    Object.values(indices).flatMap(({ aliases = [] }) => aliases),
  );
  return { isPlaced: shards.every((copies) => copies.length > 0) };
}

async function checkPrivileges(ask: Ask, pattern: string): Promise<void> {
  const answer = await ask<estypes.SecurityHasPrivilegesResponse>('/_security/user/_has_privileges', {
    index: [{ names: [pattern], privileges: PRIVILEGES }],
  }).catch((error: unknown) => {
    // A cluster without security has no such route. Any other fault shows in the next request too.
    if (!(error instanceof Fault)) throw error;
  });
  const missing = answer ? PRIVILEGES.filter((name) => !answer.index[pattern]?.[name]) : [];
  if (missing.length > 0) throw new Fault(`Ordna's role lacks ${missing.join(', ')} on ${pattern}`);
}

/** Updating a missing document writes nothing, but is refused by any index block that would stop a write. */
async function checkBlocks(ask: Ask, aliases: string[]): Promise<void> {
  if (aliases.length === 0) return;
  const lines = aliases.flatMap((_index) => [{ update: { _index, _id: 'health-check' } }, { doc: {} }]);
  // Writes through the alias, since a write to an index's own name would recreate it if it was just dropped.
  const answer = await ask<estypes.BulkResponse>('/_bulk?require_alias=true&timeout=1s', ...lines).catch(
    (error: Error) => {
      // During a rebuild this request may time out or be rejected. The cluster is then busy, not broken.
      const isBusy =
        error instanceof Fault
          ? error.type === 'es_rejected_execution_exception'
          : error.name === 'TimeoutError';
      if (!isBusy) throw error;
    },
  );
  const block = answer?.items.map(({ update }) => blockIn(update?.error)).find(Boolean);
  if (block) throw new Fault(block);
}

/** All requests of one check share one timeout. */
function requesterFor(node: string, headers: ElasticsearchAccess['headers']): Ask {
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  const variable = headers.authorization?.startsWith('ApiKey')
    ? 'ORDNA_ELASTICSEARCH_API_KEY'
    : 'ORDNA_ELASTICSEARCH_URL';
  return async <Answer>(path: string, ...lines: object[]) => {
    const body = lines.map((line) => `${JSON.stringify(line)}\n`).join('');
    const response = await fetch(node + path, {
      ...(body && { method: 'POST', body }),
      headers: { ...headers, 'content-type': 'application/json' },
      signal,
    });
    if (response.ok) return (await response.json()) as Answer;
    const { error } = (await response.json().catch(() => ({}))) as { error?: estypes.ErrorCause };
    if (response.status === 401) throw new Fault(`it refuses the credentials in ${variable}`);
    const refusal = `it answers with ${error?.type ?? `the status ${response.status}`}`;
    throw new Fault(blockIn(error) ?? refusal, error?.type);
  };
}

/** Only an index block's reason is shown. Other reasons can name users and nodes. */
function blockIn(error: estypes.ErrorCause | undefined): string | undefined {
  return error?.type === 'cluster_block_exception' ? (error.reason ?? error.type) : undefined;
}
