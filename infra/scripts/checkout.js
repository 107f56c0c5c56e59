// What every npm script does first. It runs on Node.js 20, with nothing installed.
import fs, { existsSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runToEnd, switchToNode24 } from '../../apps/cli/bin/node-24.js';

export const root = fileURLToPath(new URL('../..', import.meta.url));

const LAST_BUILD = join(root, 'dist', '.built');
const BUILD_INPUTS = ['{apps,libs}/*/{src/**,*.html,*.js}', 'bench/src/**', '{package-lock.json,.swcrc}'];

/** Installs and builds what is missing or out of date, and goes on under Node.js 24. Prints only to stderr. */
export async function prepareCheckout() {
  await installTools();
  // Nx builds what its own tasks need. It takes seconds to start, so it is asked only after a change.
  if (!process.env.NX_TASK_TARGET_PROJECT && hasChangedSinceBuild()) await build({ isQuiet: true });
}

export async function installTools() {
  if (!isInstalled()) await install();
  await switchToNode24();
}

export async function build({ isQuiet = false } = {}) {
  const startedAt = new Date();
  const args = ['run-many', '--target=build', ...(isQuiet ? ['--output-style=static-failures-only'] : [])];
  // Jest sets NODE_ENV=test, with which Vite would bundle React's development build.
  const status = await nx(args, { NODE_ENV: 'production' }, isQuiet ? ['ignore', 2, 2] : 'inherit');
  if (status !== 0) process.exit(status);
  writeFileSync(LAST_BUILD, '');
  utimesSync(LAST_BUILD, startedAt, startedAt);
}

/** Gives the exit status. */
export function nx(args, variables = {}, stdio = 'inherit') {
  const env = {
    ...process.env,
    NX_DAEMON: 'false',
    NX_ISOLATE_PLUGINS: 'false',
    NX_LOAD_DOT_ENV_FILES: 'false',
    ...variables,
  };
  const program = createRequire(import.meta.url).resolve('nx/bin/nx');
  return runToEnd(process.execPath, [program, ...args], { cwd: root, env, stdio });
}

function hasChangedSinceBuild() {
  const timeOf = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const builtAt = timeOf(LAST_BUILD);
  // Node.js 20 has no globSync to import by name.
  const inputs = fs.globSync(BUILD_INPUTS, { cwd: root }).filter((path) => !path.endsWith('.spec.ts'));
  return inputs.some((path) => timeOf(join(root, path)) >= builtAt);
}

function isInstalled() {
  const manifestOf = (...folder) => JSON.parse(readFileSync(join(root, ...folder, 'package.json'), 'utf8'));
  const has = (...path) => existsSync(join(root, 'node_modules', ...path));
  const { dependencies, devDependencies } = manifestOf();
  const isPresent = ([name, version]) =>
    has(name, 'package.json') && manifestOf('node_modules', name).version === version;
  // npm writes this file last.
  return (
    has('.package-lock.json') && Object.entries({ ...dependencies, ...devDependencies }).every(isPresent)
  );
}

async function install() {
  console.error('Installing dependencies');
  // The flags override those of an npm command that runs this script.
  const flags = [
    '--include=dev',
    '--include=optional',
    '--global=false',
    '--dry-run=false',
    `--prefix=${root}`,
  ];
  const quiet = ['--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  const status = await runToEnd('npm', ['ci', ...flags, ...quiet], { cwd: root, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status);
}
