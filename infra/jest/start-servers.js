// Services run from dist/, so it is brought up to date before the servers of the run start.
import { prepareCheckout } from '../scripts/checkout.js';

export default async function startSharedServers() {
  await prepareCheckout();
  const { migrateTemplate, SHARED_SERVERS_VARIABLE, startServers } = await import('#testing');
  const isFull = process.env.ORDNA_TEST_ENGINE === 'elasticsearch';
  const nodes = Number(process.env.ORDNA_TEST_NODES ?? 1);
  const servers = await startServers({
    postgres: true,
    nats: nodes,
    redis: isFull,
    elasticsearch: isFull && nodes,
  });
  globalThis.sharedServers = servers;
  await migrateTemplate(servers.urls.databaseUrl);
  process.env[SHARED_SERVERS_VARIABLE] = JSON.stringify(servers.urls);
}
