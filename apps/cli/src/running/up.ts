import { OrdnaClient } from '#client';
import { SERVICE_NAMES } from '#contracts';
import { endOrphans, serviceProcess } from '#processes';
import { Settings } from '#settings';
import { fillDemo } from '../demo/fill-demo.js';
import { safeText } from '../output/safe-text.js';
import { chooseAddress } from './address.js';
import { connectCommand } from './command-bus.js';
import { DataFolder } from './data-folder.js';
import { missingServers, type SearchEngineName } from './missing-servers.js';
import { findOrCreateOwner, saveOwner, type Owner } from './owner.js';
import { say } from './say.js';
import { stopRequested } from './stop-requested.js';
import { Supervisor } from './supervisor.js';
import { commandFor, welcome } from './welcome.js';

export interface UpOptions {
  port: number;
  dataDir: string;
  search?: SearchEngineName;
  demo?: boolean;
}

export async function up(options: UpOptions): Promise<never> {
  const stopping = stopRequested();
  // A closed terminal or pipe must not keep the servers from being stopped.
  process.stdout.on('error', () => undefined);
  const { host } = new Settings(process.env);
  const folder = await DataFolder.claim(options.dataDir);
  const supervisor = new Supervisor();
  try {
    await Promise.race([start(options, host, folder, supervisor), stopping]);
    await stopping;
    say('', 'Stopping');
  } finally {
    await supervisor.stop();
    folder.release();
  }
  // A download or the demo may still be under way.
  process.exit(0);
}

async function start(
  options: UpOptions,
  host: string,
  folder: DataFolder,
  supervisor: Supervisor,
): Promise<void> {
  const search = options.search ?? (process.env.ORDNA_ELASTICSEARCH_URL ? 'elasticsearch' : 'postgres');
  await endOrphans(folder.path);
  const { port, url } = await chooseAddress(options.port, host);
  const { nodes, environment: withServers } = await missingServers(folder, search);
  if (nodes.length > 0) say(`Starting ${nodes.map(({ name }) => name).join(', ')}`);
  await supervisor.start(nodes);

  const environment = {
    ...withServers,
    ...(search === 'postgres' && { ORDNA_ELASTICSEARCH_URL: '' }),
    ORDNA_PORT: String(port),
    ORDNA_PUBLIC_URL: process.env.ORDNA_PUBLIC_URL || url,
  };
  const settings = new Settings(environment);
  folder.announceBus(settings);
  const startServices = (names: string[]) =>
    supervisor.start(names.map((name) => serviceProcess(name, [name], folder.path, environment)));

  // Wait for NATS here, where the reason can be printed. The services would only log it.
  await (await connectCommand(settings)).close();
  say(`Starting the services, with search in ${search}`);
  await startServices(SERVICE_NAMES.filter((name) => name !== 'gateway'));
  const owner = await findOrCreateOwner(folder, settings);
  // The gateway comes last, so that whoever sees either it or owner.json finds every service up.
  await startServices(['gateway']);
  saveOwner(folder, owner, settings.publicUrl);
  const demoLines = options.demo ? await addDemo(url, owner, folder) : [];
  welcome(settings.publicUrl, url, folder, owner);
  say(...demoLines, 'Press Ctrl-C to stop.');
  // Only `npm run dev` starts this process with a channel for messages.
  process.on('message', ({ restart }: { restart: string[] }) => void supervisor.restart(restart));
}

/** Returns what to tell the user, once the orders can be searched. A demo that fails does not stop the system. */
async function addDemo(url: string, owner: Owner | undefined, folder: DataFolder): Promise<string[]> {
  if (!owner) return ['No demo orders are added without the token in owner.json.', ''];
  say('Preparing the demo orders');
  try {
    const demo = await fillDemo(new OrdnaClient({ url, token: owner.token }));
    if (!demo) return ['The store has orders of its own, so none are added.', ''];
    const command = commandFor(folder, `find ${demo.set} '${demo.phrase}'`);
    return [`${demo.orders} orders are ready. Try this in another terminal:`, '', `  ${command}`, ''];
  } catch (error) {
    return [`The demo orders could not be added: ${safeText(String(error))}`, ''];
  }
}
