import type { ManagedProcess } from '#processes';
import { localElasticsearch, localNats, localPostgres } from '#servers';
import type { DataFolder } from './data-folder.js';
import { say } from './say.js';

export type SearchEngineName = 'postgres' | 'elasticsearch';

/** Sets up each needed server that has no URL. Returns their processes, and the environment for the services. */
export async function missingServers(folder: DataFolder, search: SearchEngineName) {
  const options = { folder: folder.path, password: folder.serverPassword(), notify: say };
  // Elasticsearch comes first, so that a missing Java or Maven is reported before anything else is set up.
  const needed = {
    ...(search === 'elasticsearch' && { ORDNA_ELASTICSEARCH_URL: localElasticsearch }),
    ORDNA_DATABASE_URL: localPostgres,
    ORDNA_NATS_URL: localNats,
  };
  const nodes: ManagedProcess[] = [];
  const environment: NodeJS.ProcessEnv = {
    ...process.env,
    ORDNA_DATA_DIR: folder.path,
    ORDNA_HEALTH_PORT: '',
  };
  for (const [variable, setUp] of Object.entries(needed)) {
    if (process.env[variable]) continue;
    const server = await setUp(options);
    nodes.push(...server.nodes);
    environment[variable] = server.url;
  }
  return { nodes, environment };
}
