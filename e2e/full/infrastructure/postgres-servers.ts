import { Database } from '#database';
import { freePort, ManagedProcess } from '#processes';
import { localPostgres } from '#servers';
import { execFile } from 'node:child_process';
import { appendFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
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

/** A streaming standby, made from an online backup. It lies in the primary's folder, and goes with it. */
export async function startStandby(primary) {
  const { port, username, password } = new URL(primary.url);
  const folder = join(
    dirname(primary.dataFolder).replace(/\/standby-\d+$/, ''),
    `standby-${await freePort()}`,
  );
  const standby = await localPostgres({ folder, password, isDisposable: true });
  mkdirSync(folder);
  await backUp(primary, standby.dataFolder);
  writeFileSync(join(standby.dataFolder, 'standby.signal'), '');
  appendFileSync(
    join(standby.dataFolder, 'postgresql.auto.conf'),
    `primary_conninfo = 'host=127.0.0.1 port=${port} user=${username} password=${password}'
     max_standby_streaming_delay = 0\n`,
  );
  await changeOwner(standby.dataFolder, serverAccount());
  await standby.start();
  return standby;
}

/** The embedded PostgreSQL has no pg_basebackup. The standby fetches the log that the copy lacks. */
async function backUp({ url, dataFolder }, target) {
  const database = new Database({ url, applicationName: 'test' });
  const copy = async (connection) => {
    await connection.query(`alter system set wal_keep_size = '128MB'`);
    await connection.query(`select pg_reload_conf(), pg_backup_start('standby', true)`);
    const left = ['pg_wal/????????????????????????', 'postmaster.*', 'backup_label*'].map(
      (name) => `--exclude='${name}'`,
    );
    // Files change and vanish meanwhile, which the log makes good.
    const script = `mkdir "$1" && tar -c --ignore-failed-read ${left.join(' ')} -C "$0" . 2>/dev/null | tar -xp -C "$1"`;
    await promisify(execFile)('sh', ['-c', script, dataFolder, target]);
    const { rows } = await connection.query('select labelfile from pg_backup_stop(false)');
    writeFileSync(join(target, 'backup_label'), rows[0].labelfile);
  };
  await database.withConnection(copy).finally(() => database.close());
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
