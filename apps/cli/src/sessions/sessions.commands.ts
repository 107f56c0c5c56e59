import { Option, type Command } from 'commander';
import { apiCommand, type CommonOptions } from '../command-line/common-options.js';
import type { LoginFlags } from './login.js';

const manage = () => import('./manage-sessions.js');

export function registerUse(parent: Command): void {
  apiCommand(parent, 'use <name>', 'Make a saved sign-in the one in use.', ['ordna use production']).action(
    async (name: string, options: CommonOptions) => (await manage()).useSession(name, options),
  );
}

export function registerSessions(program: Command): void {
  apiCommand(
    program,
    'login <url>',
    'Sign in to a server, and save the sign-in.\nIt asks for what is not given. From a pipe it reads a line for each answer.',
    [
      'ordna login https://orders.example.com --name production',
      'ordna login localhost:4000 --email ann@example.com < password.txt',
      'ordna login https://orders.example.com --token - < token.txt',
    ],
  )
    .option('--name <name>', "what to save it as (default: the server's host)")
    .option('--email <address>', 'whom to sign in as')
    .option('--password <password>', 'other users of this machine can see it; prefer standard input')
    .option('--code <code>', 'from your authenticator app, or a recovery code')
    .addOption(
      new Option('--token <token>', 'save this API token; - asks for it').conflicts([
        'email',
        'password',
        'code',
      ]),
    )
    .action(async (url: string, flags: LoginFlags) => (await import('./login.js')).login(url, flags));

  registerUse(program);

  apiCommand(program, 'sessions', 'List the saved sign-ins.', ['ordna sessions']).action(
    async (options: CommonOptions) => (await manage()).listSessions(options),
  );

  apiCommand(program, 'logout [name]', 'Revoke a saved sign-in, and forget it.', [
    'ordna logout',
    'ordna logout staging',
  ]).action(async (name: string | undefined, options: CommonOptions) =>
    (await manage()).logout(name, options),
  );
}
