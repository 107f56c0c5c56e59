import { freePort, ManagedProcess, type Account } from '#processes';
import { createHash, pbkdf2Sync, randomBytes } from 'node:crypto';
import { cp, mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { cacheFolder } from './cache.js';
import { changeOwner, run, serverAccount } from './commands.js';
import { findJavaHome, installElasticsearch } from './elasticsearch-install.js';
import { LocalServer, type ServerOptions } from './local-server.js';

const JVM_OPTIONS = [
  '-XX:-AlwaysPreTouch',
  '-Djava.io.tmpdir=${ES_TMPDIR}',
  // The minimal build cannot make the security index, and would keep trying.
  '-Des.queryable_built_in_roles_enabled=false',
];

// In a short life, the optimizing compiler and a concurrent collector cost more than they save.
const SHORT_LIVED = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC';

export async function localElasticsearch(options: ServerOptions, nodeCount = 1): Promise<LocalServer> {
  const { folder, password } = options;
  const javaHome = await findJavaHome();
  const installed = await installElasticsearch(options.notify);
  const account = serverAccount();
  const data = account ? await folderForServerAccount(options) : join(folder, 'elasticsearch');
  const members = await Promise.all(
    Array.from({ length: nodeCount }, async (_, index) => ({
      name: nodeCount > 1 ? `elasticsearch-${index + 1}` : 'elasticsearch',
      http: await freePort(),
      transport: await freePort(),
    })),
  );
  const discovery =
    nodeCount === 1
      ? { 'discovery.type': 'single-node' }
      : {
          'discovery.seed_hosts': members.map(({ transport }) => `127.0.0.1:${transport}`),
          'cluster.initial_master_nodes': members.map(({ name }) => name),
        };
  const heap = nodeCount > 1 ? '512m' : '1g';

  const nodes = members.map(({ name, http, transport }) => {
    const home = join(data, name);
    const settings = {
      ...discovery,
      'node.name': name,
      'path.data': join(home, 'data'),
      'path.logs': join(home, 'logs'),
      'network.host': '127.0.0.1',
      'http.port': http,
      'transport.port': transport,
      'xpack.security.enabled': true,
      'cluster.routing.allocation.disk.threshold_enabled': false,
    };
    return new ManagedProcess({
      name,
      folder,
      command: join(installed, 'bin', 'elasticsearch'),
      args: [],
      env: {
        PATH: process.env.PATH,
        LANG: 'C.UTF-8',
        ES_JAVA_HOME: javaHome,
        ES_JAVA_OPTS: `-Xms${heap} -Xmx${heap} ${options.isDisposable ? SHORT_LIVED : '-XX:+UseG1GC'}`,
        CLI_JAVA_OPTS: '-XX:TieredStopAtLevel=1',
        ES_PATH_CONF: join(home, 'config'),
        ES_TMPDIR: join(home, 'tmp'),
      },
      cwd: home,
      account,
      prepare: () => configure(installed, home, settings, password, account),
      isReady: () => isServing(http, password),
    });
  });
  const url = members.map(({ http }) => `http://ordna:${password}@127.0.0.1:${http}`).join(',');
  return new LocalServer(url, data, nodes);
}

/** When root runs the server as `nobody`, that account may not reach the data folder, so indexes go in the cache. */
async function folderForServerAccount({ folder, password }: ServerOptions): Promise<string> {
  const store = createHash('sha256').update(`${folder}\n${password}`).digest('hex').slice(0, 16);
  const path = join(cacheFolder(), `indexes-${store}`);
  await mkdir(path, { recursive: true });
  await run('chmod', ['755', path]);
  return path;
}

async function configure(
  installed: string,
  home: string,
  settings: object,
  password: string,
  account: Account | undefined,
): Promise<void> {
  const config = join(home, 'config');
  for (const path of [home, join(home, 'tmp'), join(home, 'logs')]) {
    await mkdir(path, { recursive: true, mode: 0o700 });
  }
  await cp(join(installed, 'config'), config, { recursive: true });
  await writeFile(join(config, 'elasticsearch.yml'), JSON.stringify(settings, null, 2));
  // The stock options write logs into the installation, which is shared and read-only.
  await writeFile(join(config, 'jvm.options'), JVM_OPTIONS.join('\n'));
  await writeFile(join(config, 'users'), `ordna:${hashOf(password)}\n`);
  await writeFile(join(config, 'users_roles'), 'superuser:ordna\n');
  await changeOwner(home, account);
}

/** The hash format of `elasticsearch-users`. Running that tool would show the password in the process list. */
function hashOf(password: string): string {
  const salt = randomBytes(32);
  const key = pbkdf2Sync(password, salt, 10_000, 32, 'sha512');
  return `{PBKDF2}10000$${salt.toString('base64')}$${key.toString('base64')}`;
}

async function isServing(port: number, password: string): Promise<boolean> {
  const response = await fetch(`http://127.0.0.1:${port}/_cluster/health?wait_for_status=yellow&timeout=1s`, {
    headers: { authorization: `Basic ${btoa(`ordna:${password}`)}` },
    signal: AbortSignal.timeout(5000),
  });
  await response.arrayBuffer();
  return response.ok;
}
