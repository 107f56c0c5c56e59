import { InvalidArgumentError, Option, type Command } from 'commander';

export interface CommonOptions {
  session?: string;
  /** Another name for `session`. */
  env?: string;
  dataDir?: string;
  json?: boolean;
}

/** These options are accepted both before and after a subcommand's name. */
export function addCommonOptions(command: Command): Command {
  return command
    .option('-s, --session <name>', 'use this saved sign-in (also -e, --env)')
    .addOption(new Option('-e, --env <name>').hideHelp())
    .option('--data-dir <folder>', 'use the owner.json of the server that runs from this folder')
    .option('--json', 'print JSON')
    .hook('preSubcommand', passToSubcommand);
}

function passToSubcommand(parent: Command, child: Command): void {
  for (const [name, value] of Object.entries(parent.opts())) {
    const flag = parent.options.find((option) => option.attributeName() === name)?.long;
    if (!child.options.some(({ long }) => long === flag))
      parent.error(`error: ${child.name()} takes no ${flag}`);
    child.setOptionValueWithSource(name, value, 'cli');
  }
}

/** A command that uses the public API. */
export function apiCommand(parent: Command, usage: string, description: string, examples: string[]): Command {
  return addCommonOptions(parent.command(usage))
    .summary(description.split('\n')[0]!.replace(/\.$/, ''))
    .description(description)
    .addHelpText('after', `\nExamples:\n${examples.map((example) => `  ${example}`).join('\n')}`);
}

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Expected a whole number.');
  return Number(text);
}

export const commaList = (text: string) =>
  text
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);
