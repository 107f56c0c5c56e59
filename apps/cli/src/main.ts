#!/usr/bin/env node
import { Command } from 'commander';
import { registerApiCommands } from './api-commands.js';
import { reportFailure } from './command-line/failure.js';
import { safeText } from './output/safe-text.js';
import {
  registerCreateOwner,
  registerRecoverOwner,
  registerServe,
  registerUp,
} from './running/running.commands.js';

// Each `register` only declares its commands; their code is imported when one of them runs.
const program = new Command('ordna')
  .description('Run Ordna, and work with its orders, search and configuration')
  .enablePositionalOptions()
  .configureOutput({ outputError: (text, write) => write(safeText(text)) })
  .showHelpAfterError('Add --help for usage and examples.');

registerUp(program);
registerApiCommands(program);
registerServe(program);
registerCreateOwner(program);
registerRecoverOwner(program);

await program.parseAsync().catch(reportFailure);
