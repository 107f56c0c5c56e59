import { Option, type Command } from 'commander';
import { apiCommand, commaList } from '../command-line/common-options.js';
import type { ExportFlags } from './export-flags.js';

const DESCRIPTION = `Write all matching nodes as CSV or JSON Lines.
Orders come with their deliveries, lines and adjustments, in the form that "ordna import orders" reads.`;

export function registerExport(program: Command): void {
  apiCommand(program, 'export <set>', DESCRIPTION, [
    'ordna export orders -o orders.csv',
    `ordna export orders --filter "createdAt >= '2025-01-01'" --format jsonl`,
    'ordna export orders --phrase lantern --fields orderNumber,orderTotal,deliveries.deliveryAddress.city',
    'ordna export orders --follow --cursor-file orders.cursor -o orders.jsonl',
  ])
    .option('--phrase <phrase>', 'only nodes that this phrase finds')
    .option('--forgiving', 'also find other spellings, parts of words and typing errors')
    .option('--phrase-fields <paths>', 'search only these fields (default: all indexed ones)', commaList)
    .option('--filter <filter>', 'only nodes that pass this filter')
    .option('--fields <paths>', 'write these fields; a path may follow edges (default: all)', commaList)
    .addOption(
      new Option('--format <format>', 'by default csv, or jsonl for a .jsonl file').choices(['csv', 'jsonl']),
    )
    .option('-o, --output <file>', 'write to this file (default: standard output)')
    .option('--follow', 'keep running, and write each change as JSON Lines')
    .option('--cursor-file <file>', 'write only what has changed since the last run with this file')
    .action(async (set: string, flags: ExportFlags) =>
      (await import('./export-nodes.js')).exportNodes(set, flags),
    );
}
