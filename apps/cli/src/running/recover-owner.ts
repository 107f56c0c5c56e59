import { iamOperations } from '#contracts';
import { endOrphans, serviceProcess } from '#processes';
import { Settings } from '#settings';
import { poll } from '#waiting';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { askIam } from './command-bus.js';
import { DataFolder } from './data-folder.js';
import { missingServers } from './missing-servers.js';
import { OWNER_FILE } from './owner-file-name.js';
import { saveOwner, urlInOwnerFile, type SignIn } from './owner.js';
import { stopRequested } from './stop-requested.js';
import { Supervisor } from './supervisor.js';

export interface RecoverOptions {
  email?: string;
  dataDir?: string;
}

type Recover = (environment: NodeJS.ProcessEnv) => Promise<SignIn>;

const START_MS = 60_000;

export async function recoverOwner({ email, dataDir }: RecoverOptions): Promise<void> {
  const recover: Recover = (environment) =>
    askIam(new Settings(environment), (bus) => bus.call(iamOperations.recoverOwner, { email }));
  const { ORDNA_NATS_URL, ORDNA_DATA_DIR } = process.env;
  const settings = new Settings(process.env);
  const folder = DataFolder.at(dataDir ?? settings.dataDir);
  const isByFolder = dataDir !== undefined || !ORDNA_NATS_URL;
  const owner = isByFolder ? await recoverIn(folder, recover) : await recover(process.env);

  // Leave the default folder alone when the store was reached by ORDNA_NATS_URL: it may belong to another store.
  const hasOwnerFile = isByFolder || (ORDNA_DATA_DIR && folder.read(OWNER_FILE) !== undefined);
  const url = (hasOwnerFile && urlInOwnerFile(folder)) || settings.publicUrl;
  // Printed first, so that a folder that cannot be written does not lose the only sign-in.
  process.stdout.write(`${JSON.stringify({ url, ...owner }, null, 2)}\n`);
  if (hasOwnerFile) saveOwner(folder, owner, url);
}

async function recoverIn(folder: DataFolder, recover: Recover): Promise<SignIn> {
  const look = () => (folder.isClaimed ? folder.announcedBus() : 'stopped');
  const bus = await poll({ everyMs: 250, forMs: START_MS }, look);
  if (!bus) throw new Error(`The "ordna up" in ${folder.path} has not started its servers`);
  if (bus !== 'stopped') return recover({ ...process.env, ...bus });
  if (!existsSync(join(folder.path, process.env.ORDNA_DATABASE_URL ? '.' : 'postgres'))) {
    throw new Error(
      `${folder.path} holds no store. Name its folder with --data-dir, or set the ORDNA_ variables that it runs with.`,
    );
  }
  return recoverInStopped(await DataFolder.claim(folder.path), recover);
}

/** Starts the servers and `iam` just for the recovery, and stops them again. */
async function recoverInStopped(folder: DataFolder, recover: Recover): Promise<SignIn> {
  const supervisor = new Supervisor();
  const work = async () => {
    await endOrphans(folder.path);
    const { nodes, environment } = await missingServers(folder, 'postgres');
    await supervisor.start(nodes);
    await supervisor.start([serviceProcess('iam', ['iam'], folder.path, environment)]);
    return recover(environment);
  };
  try {
    const interruption = stopRequested().then(() => Promise.reject(new Error('Stopped before it was done')));
    return await Promise.race([work(), interruption]);
  } finally {
    await supervisor.stop();
    folder.release();
  }
}
