import { freePort, ManagedProcess, type Account } from '#processes';
import { existsSync } from 'node:fs';
import { chmod, mkdir, rename, rm, stat } from 'node:fs/promises';
import { totalmem } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { changeOwner, run, serverAccount } from './commands.js';
import { LocalServer, type ServerOptions } from './local-server.js';
import { installPostgres } from './postgres-install.js';

const SETTINGS = {
  listen_addresses: '127.0.0.1',
  unix_socket_directories: '',
  max_connections: 300,

  work_mem: '16MB',
  maintenance_work_mem: '128MB',
  max_wal_size: '2GB',
  random_page_cost: 1.1,
  autovacuum_naptime: '10s',
  // Statements and their details may hold personal data.
  log_error_verbosity: 'terse',
  log_min_error_statement: 'panic',
  log_checkpoints: 'off',
};

const LEAST_BUFFER_MB = 256;

/** A sixteenth of the memory, up to 2 GB. PostgreSQL takes it only as the data grows. */
function bufferMegabytes(): number {
  const megabytes = Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2 ** 20;
  return Math.round(Math.min(Math.max(megabytes / 16, LEAST_BUFFER_MB), 2048));
}

export async function localPostgres(options: ServerOptions): Promise<LocalServer> {
  const { folder, password, isDisposable } = options;
  const programs = await installPostgres();
  const account = serverAccount();
  const data = join(folder, 'postgres');
  const port = await freePort();
  const url = `postgres://ordna:${password}@127.0.0.1:${port}/postgres`;
  const settings = {
    ...SETTINGS,
    port,
    shared_buffers: `${isDisposable ? LEAST_BUFFER_MB : bufferMegabytes()}MB`,
    fsync: isDisposable ? 'off' : 'on',
  };

  const server = new ManagedProcess({
    name: 'postgres',
    folder,
    command: join(programs, 'postgres'),
    args: ['-D', pathFor(account, data), ...Object.entries(settings).map(([key, to]) => `--${key}=${to}`)],
    // On macOS, PostgreSQL does not start without a locale in its environment.
    env: { PATH: process.env.PATH, LC_ALL: 'C' },
    cwd: data,
    account,
    transientFailure: /pre-existing shared memory block/,
    async prepare() {
      if (!existsSync(data)) await initialize(programs, data, account, options);
      if (account && (await stat(data)).uid !== account.uid) await changeOwner(data, account);
      await chmod(data, 0o700);
      await releaseLock(data);
    },
    isReady: () => accepts(url),
  });
  return new LocalServer(url, data, [server]);
}

/**
 * The server's account may lack access to a parent of the data folder, such as root's home. On Linux it can still
 * reach the folder as its inherited working directory.
 */
function pathFor(account: Account | undefined, workingDirectory: string): string {
  return account && process.platform === 'linux' ? '/proc/self/cwd' : workingDirectory;
}

/** Works in a draft, so that a crash half-way leaves nothing that looks like a database. */
async function initialize(
  programs: string,
  data: string,
  account: Account | undefined,
  { password, isDisposable }: ServerOptions,
): Promise<void> {
  const draft = `${data}.draft`;
  await rm(draft, { recursive: true, force: true, maxRetries: 10 });
  await mkdir(draft, { recursive: true, mode: 0o700 });
  await changeOwner(draft, account);
  const flags = [
    `--pgdata=${pathFor(account, draft)}`,
    '--username=ordna',
    '--pwfile=/dev/stdin',
    '--auth=scram-sha-256',
    '--encoding=UTF8',
    `--locale=${process.platform === 'linux' ? 'C.UTF-8' : 'en_US.UTF-8'}`,
    ...(isDisposable ? ['--no-sync'] : []),
  ];
  // Node's own pipes are sockets, which cannot be opened by name.
  const throughPipe = ['-c', 'cat | "$0" "$@"', join(programs, 'initdb'), ...flags];
  await run('/bin/sh', throughPipe, { ...account, cwd: draft, env: { PATH: process.env.PATH } }, password);
  await rename(draft, data);
}

/**
 * Removes a stale lock, whose process id may belong to a zombie or a new process. This is safe: PostgreSQL still
 * refuses to start while a backend of the old server holds its shared memory.
 */
function releaseLock(data: string): Promise<void> {
  return rm(join(data, 'postmaster.pid'), { force: true });
}

async function accepts(url: string): Promise<boolean> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 5000, ssl: false });
  await client.on('error', () => undefined).connect();
  await client.end();
  return true;
}
