import { freePort, ManagedProcess } from '#processes';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { findOnPath } from './commands.js';
import { firstAnswer, LocalServer, type ServerOptions } from './local-server.js';

/** This Redis keeps nothing on disk, so a restart empties it. */
export async function localRedis({ folder, password }: ServerOptions): Promise<LocalServer> {
  const command = findOnPath('redis-server');
  if (!command) throw new Error('redis-server is not on PATH. On Debian: apt-get install redis-server');
  const data = join(folder, 'redis');
  const port = await freePort();
  const configuration = ['bind 127.0.0.1', `port ${port}`, `requirepass ${password}`, 'save ""'];

  const server = new ManagedProcess({
    name: 'redis',
    folder,
    command,
    args: ['./redis.conf'],
    cwd: data,
    async prepare() {
      await mkdir(data, { recursive: true, mode: 0o700 });
      await writeFile(join(data, 'redis.conf'), configuration.join('\n'), { mode: 0o600 });
    },
    isReady: async () => (await firstAnswer(port, `AUTH ${password}\r\n`)).startsWith('+OK'),
  });
  return new LocalServer(`redis://:${password}@127.0.0.1:${port}`, data, [server]);
}
