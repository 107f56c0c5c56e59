import { localElasticsearch, localNats, localPostgres, type LocalServer } from '#servers';
import type { DataFolder } from './data-folder.js';
import { say } from './say.js';

export type SearchEngineName = 'postgres' | 'elasticsearch';

/** Sets up a local server for each that is needed and has no URL. The keys are the variables for their URLs. */
export async function missingServers(
  folder: DataFolder,
  search: SearchEngineName,
): Promise<Map<string, LocalServer>> {
  const options = { folder: folder.path, password: folder.serverPassword(), notify: say };
  // Elasticsearch comes first, so that a missing Java or Maven is reported before anything else is set up.
  const needed = {
    ...(search === 'elasticsearch' && { ORDNA_ELASTICSEARCH_URL: localElasticsearch }),
    ORDNA_DATABASE_URL: localPostgres,
    ORDNA_NATS_URL: localNats,
  };
  const servers = new Map<string, LocalServer>();
  for (const [variable, setUp] of Object.entries(needed)) {
    if (!process.env[variable]) servers.set(variable, await setUp(options));
  }
  return servers;
}
