import { Option, type Command } from 'commander';
import { apiCommand } from '../command-line/common-options.js';
import type { EraseFlags } from './erase.js';

export function registerErase(program: Command): void {
  apiCommand(
    program,
    'erase',
    "Erase a customer's personal data, everywhere.\nIt lists what it finds, and asks first. Numbers, dates, products and amounts stay.",
    [
      'ordna erase --email ann@example.com',
      'ordna erase --customer C1001 --yes',
      'ordna erase --email ann@example.com --dry-run --json > held.json',
    ],
  )
    .option('--email <address>', "the customer's e-mail address")
    .addOption(new Option('--customer <number>', "the customer's number").conflicts('email'))
    .option('--dry-run', 'erase nothing; with --json, print all that is held')
    .option('-y, --yes', 'do not ask')
    .action(async (flags: EraseFlags) => (await import('./erase.js')).erase(flags));
}
