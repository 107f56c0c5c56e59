import type { Command } from 'commander';
import { apiCommand, type CommonOptions } from '../command-line/common-options.js';

const manifests = () => import('./manifests.js');

const APPLY = `Write the registry keys, roles and webhooks of a manifest, and print what changed.
A manifest is YAML documents, each with a uri (/resources/registry/KEY, /resources/iam/roles/KEY or
/resources/webhooks/KEY) and a spec. They may come in any order. A folder stands for its YAML files, and - for standard input.`;

export function registerManifests(parent: Command): void {
  apiCommand(parent, 'apply <file...>', APPLY, [
    'ordna apply search.yaml',
    'ordna apply configuration/ --dry-run',
  ])
    .option('--dry-run', 'print what would change')
    .action(async (paths: string[], options: CommonOptions) => (await manifests()).apply(paths, options));

  apiCommand(
    parent,
    'get <uri>',
    'Print a registry key, a role or a webhook as a manifest.\nA URI that ends in a slash gives everything below it.',
    [
      'ordna get /resources/registry/graph/order/search',
      'ordna get registry/ > backup.yaml',
      'ordna get iam/roles/support:agent --json',
    ],
  ).action(async (uri: string, options: CommonOptions) => (await manifests()).get(uri, options));

  apiCommand(parent, 'remove [uri...]', 'Remove registry keys, roles or webhooks.', [
    'ordna remove /resources/registry/graph/order/fields/gift',
    'ordna remove --file search.yaml',
  ])
    .option('-f, --file <file>', 'remove everything that this manifest describes')
    .action(async (uris: string[], options: CommonOptions) => (await manifests()).remove(uris, options));
}
