import { Database } from '#database';
import { freePort, ManagedProcess } from '#processes';
import { localPostgres } from '#servers';
import { execFileSync } from 'node:child_process';
import { appendFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { changeOwner, serverAccount } from '../../../libs/servers/src/commands.js';

/** Runs one statement as the superuser. */
export async function administer(url, statement, values) {
  const database = new Database({ url, applicationName: 'test', mayBeStandby: true });
  return database.query(statement, values).finally(() => database.close());
}

/** The same database on another server, or behind another port. */
export function onServer(databaseUrl, serverUrl) {
  return Object.assign(new URL(databaseUrl), { port: new URL(serverUrl).port }).href;
}

/** A streaming standby, made from a copy of the primary's files. They lie in the primary's folder, and go with it. */
export async function startStandby(primary) {
  const { port, username, password } = new URL(primary.url);
  const folder = join(dirname(primary.dataFolder), `standby-${await freePort()}`);
  const standby = await localPostgres({ folder, password, isDisposable: true });
  mkdirSync(folder);
  await primary.stop();
  execFileSync('cp', ['-a', primary.dataFolder, standby.dataFolder]);
  writeFileSync(join(standby.dataFolder, 'standby.signal'), '');
  appendFileSync(
    join(standby.dataFolder, 'postgresql.auto.conf'),
    `primary_conninfo = 'host=127.0.0.1 port=${port} user=${username} password=${password}'
     max_standby_streaming_delay = 0\n`,
  );
  await primary.start();
  await standby.start();
  return standby;
}

export async function startPgBouncer(primary, settings) {
  const command = [...process.env.PATH.split(delimiter), '/usr/sbin']
    .map((folder) => join(folder, 'pgbouncer'))
    .find((path) => existsSync(path));
  if (!command) throw new Error('pgbouncer is not on PATH. On Debian: apt-get install pgbouncer');
  const { port: serverPort, username, password } = new URL(primary.url);
  const port = await freePort();
  const folder = join(dirname(primary.dataFolder), `pgbouncer-${port}`);
  const lines = Object.entries({
    listen_addr: '127.0.0.1',
    listen_port: port,
    unix_socket_dir: '',
    auth_type: 'scram-sha-256',
    auth_file: 'users.txt',
    ...settings,
  }).map(([name, value]) => `${name} = ${value}`);
  mkdirSync(folder);
  writeFileSync(join(folder, 'users.txt'), `"${username}" "${password}"\n`);
  writeFileSync(
    join(folder, 'pgbouncer.ini'),
    ['[databases]', `* = host=127.0.0.1 port=${serverPort}`, '[pgbouncer]', ...lines, ''].join('\n'),
  );
  const account = serverAccount();
  await changeOwner(folder, account);
  const pooler = new ManagedProcess({
    name: 'pgbouncer',
    folder,
    command,
    args: ['pgbouncer.ini'],
    cwd: folder,
    account,
    isReady: async () => pooler.log.tail().includes('process up'),
  });
  await pooler.start();
  return { url: onServer(primary.url, `postgres://127.0.0.1:${port}`), stop: () => pooler.kill() };
}
