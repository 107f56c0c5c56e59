import { Option, type Command } from 'commander';
import { apiCommand, commaList, wholeNumber } from '../command-line/common-options.js';
import type { FindFlags } from './find.js';
import type { QueryFlags } from './query.js';

export function registerGraph(program: Command): void {
  apiCommand(program, 'find <set> <phrase...>', 'Search by phrase, and show where the words were found.', [
    'ordna find orders lantern',
    'ordna find orders --forgiving mueller 0171 5550123',
    `ordna find orders '"hanging heart" lant*' --filter "channelKey == 'France'"`,
    'ordna find orders muller --phrase-fields invoiceAddress.name --fields orderNumber,orderTotal',
  ])
    .option('--forgiving', 'also find other spellings, parts of words and typing errors')
    .option('--filter <filter>', 'only nodes that pass this filter')
    .option('--phrase-fields <paths>', 'search only these fields (default: all indexed ones)', commaList)
    .option('--fields <fields>', 'show these fields', commaList)
    .option('--order-by <ordering>', 'such as "createdAt desc" (default: by rank)')
    .option('--limit <count>', 'how many to show', wholeNumber, 20)
    .option('--after <cursor>', 'go on from a lastCursor of --json')
    .action(async (set: string, words: string[], flags: FindFlags) =>
      (await import('./find.js')).find(set, words.join(' '), flags),
    );

  apiCommand(
    program,
    'query <file>',
    'Run a graph query from a file.\nThe file holds navigations as JSON or YAML, or GraphQL; - is standard input. The answer is a table on a terminal, and else JSON.',
    [
      'ordna query recent-orders.json',
      `echo '[{"edge": "orders", "count": true, "limit": 0}]' | ordna query -`,
      'ordna query order-lines.json --csv > order-lines.csv',
    ],
  )
    .addOption(new Option('--csv', 'print the rows of one root navigation as CSV').conflicts('json'))
    .action(async (file: string, flags: QueryFlags) => (await import('./query.js')).query(file, flags));
}
