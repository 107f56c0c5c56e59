import { freePort, ManagedProcess } from '#processes';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { firstAnswer, LocalServer, type ServerOptions } from './local-server.js';
import { installNats } from './nats-install.js';

export async function localNats(options: ServerOptions, nodeCount = 1): Promise<LocalServer> {
  const { folder, password } = options;
  const command = await installNats(options.notify);
  const data = join(folder, 'nats');
  const ports = await Promise.all(
    Array.from({ length: nodeCount }, async () => ({ client: await freePort(), route: await freePort() })),
  );
  const urlOf = (port: number) => `nats://ordna:${password}@127.0.0.1:${port}`;
  const authorization = { user: 'ordna', password };

  const nodes = ports.map(({ client, route }, index) => {
    const name = nodeCount > 1 ? `nats-${index + 1}` : 'nats';
    const home = nodeCount > 1 ? join(data, name) : data;
    const routes = ports.map((other) => urlOf(other.route));
    const configuration = {
      server_name: name,
      listen: `127.0.0.1:${client}`,
      authorization,
      jetstream: { store_dir: '.' },
      // By default, NATS goes on sending requests to a frozen replica for six minutes.
      ping_interval: '5s',
      ping_max: 3,
      ...(nodeCount > 1 && {
        cluster: { name: 'ordna', listen: `127.0.0.1:${route}`, authorization, routes },
      }),
    };
    return new ManagedProcess({
      name,
      folder,
      command,
      args: ['--config', 'nats.conf'],
      cwd: home,
      async prepare() {
        await mkdir(home, { recursive: true, mode: 0o700 });
        await writeFile(join(home, 'nats.conf'), JSON.stringify(configuration, null, 2), { mode: 0o600 });
      },
      isReady: async () => (await firstAnswer(client)).startsWith('INFO'),
    });
  });
  return new LocalServer(ports.map(({ client }) => urlOf(client)).join(','), data, nodes);
}
