#!/usr/bin/env node
import { Command } from 'commander';
import { addCommonOptions } from './command-line/common-options.js';
import { reportFailure } from './command-line/failure.js';
import { registerErase } from './erase/erase.commands.js';
import { registerExport } from './export/export.commands.js';
import { registerGraph } from './graph/graph.commands.js';
import { registerImport } from './import/import.commands.js';
import { registerManifests } from './manifests/manifests.commands.js';
import { safeText } from './output/safe-text.js';
import { registerReplay } from './replay/replay.commands.js';
import { registerOperatorCommands, registerUp } from './running/running.commands.js';
import { registerSearch, registerSearchUpdate } from './search/search.commands.js';
import { registerSessions, registerUse } from './sessions/sessions.commands.js';
import { registerSignals } from './signals/signals.commands.js';

const HELP = `
The server is the one that -s or --data-dir names; else ORDNA_URL with ORDNA_TOKEN; else the
sign-in in use; else the one whose owner.json is in ORDNA_DATA_DIR or ./.ordna.

Examples:
  ordna up --demo
  ordna import orders orders.csv --currency EUR
  ordna find orders 'muller lant*'
  ordna signals graph -w`;

// Each `register` only declares its commands; their code is imported when one of them runs.
const program = new Command('ordna')
  .description('Run Ordna, and work with its orders, search and configuration')
  .enablePositionalOptions()
  .configureOutput({ outputError: (text, write) => write(safeText(text)) })
  .showHelpAfterError('Add --help for usage and examples.');

registerUp(program);
addCommonOptions(program).addHelpText('after', HELP);
registerImport(program);
registerExport(program);
registerErase(program);
registerGraph(program);
registerManifests(program);
registerSearch(program);
registerSignals(program);
registerReplay(program);
registerSessions(program);

const manage = addCommonOptions(program.command('manage')).description(
  "Other names for commands, as in Hantera's documentation",
);
registerSearchUpdate(manage, 'update-search');
registerSignals(manage);
registerUse(manage);
registerManifests(manage);

registerOperatorCommands(program);

await program.parseAsync().catch(reportFailure);
