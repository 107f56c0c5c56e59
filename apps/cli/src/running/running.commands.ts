import { InvalidArgumentError, Option, type Command } from 'commander';
import type { RecoverOptions } from './recover-owner.js';
import type { UpOptions } from './up.js';

export function registerUp(program: Command): void {
  const port = new Option('--port <number>', 'the port of the API; 0 picks a free one').argParser(parsePort);
  const dataDir = new Option('--data-dir <folder>', 'where data, logs and owner.json are kept');
  const search = new Option(
    '--search <engine>',
    'the search engine; postgres unless ORDNA_ELASTICSEARCH_URL is set',
  );
  program
    .command('up')
    .summary('Run all of Ordna on this machine')
    .description('Run every service, and each server for which no ORDNA_ URL is set, until Ctrl-C.')
    .addOption(port.env('ORDNA_PORT').default(4000))
    .addOption(dataDir.env('ORDNA_DATA_DIR').default('.ordna'))
    .addOption(search.choices(['postgres', 'elasticsearch']))
    .option('--demo', 'fill an empty store with generated orders')
    .addHelpText('after', '\nExamples:\n  ordna up --demo\n  ordna up --search elasticsearch --port 8080')
    .action(async (options: UpOptions) => (await import('./up.js')).up(options));
}

export function registerOperatorCommands(program: Command): void {
  program
    .command('serve')
    .summary('Run one service, as a container does')
    .description(
      'Run a service against the servers that the ORDNA_ variables name. Several share one process.',
    )
    .argument('<service...>', 'gateway, actors, graph-query, search-indexer, iam, signals or sendings')
    .addHelpText('after', '\nExample:\n  ORDNA_NATS_URL=nats://127.0.0.1:4222 ordna serve gateway')
    .action(async (services: string[]) => {
      (await import('node:module')).enableCompileCache();
      await (await import('./serve.js')).serve(services);
    });

  program
    .command('create-owner')
    .summary('Create the first owner of a store that runs in containers')
    .description(
      'Create the first owner through ORDNA_NATS_URL, and print its sign-in as JSON. It works once.',
    )
    .option('--email <address>', "the owner's e-mail address")
    .addHelpText('after', '\nExample:\n  ordna create-owner --email me@example.com')
    .action(async ({ email }: { email?: string }) => (await import('./owner.js')).printFirstOwner(email));

  program
    .command('recover-owner')
    .summary('Give an owner a new password and token')
    .description(
      "End an owner's sessions, and print a new sign-in as JSON. It reaches the store through ORDNA_NATS_URL, or else through the data folder, whether or not `ordna up` is running.",
    )
    .option('--email <address>', 'which owner, if there are several')
    .option('--data-dir <folder>', 'the folder of `ordna up` (default: ORDNA_DATA_DIR, or .ordna)')
    .addHelpText(
      'after',
      '\nExamples:\n  ordna recover-owner\n  ordna recover-owner --data-dir /srv/ordna --email me@example.com',
    )
    .action(async (options: RecoverOptions) => (await import('./recover-owner.js')).recoverOwner(options));
}

function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('A port is a number from 0 to 65535.');
}
