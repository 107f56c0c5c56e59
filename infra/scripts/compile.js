import {
  copyFileSync,
  existsSync,
  globSync,
  mkdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';

const SOURCE_FOLDERS = ['{apps,libs}/*/src', 'bench/src'];
const isConsole = (path) => /(^|\/)apps\/console\//.test(path);
const outputOf = (source) => join('dist', source.replace(/\.ts$/, '.js'));

/** Compiles changed TypeScript sources into dist/, and copies the YAML files beside them. Types are checked apart, by `npm run typecheck`. */
export async function compile(root) {
  const find = (patternOf) =>
    globSync(SOURCE_FOLDERS.map(patternOf), { cwd: root }).filter((path) => !isConsole(path));
  const sources = find((folder) => `${folder}/**/*.{ts,yaml}`).filter(
    (path) => !/\.(spec|spec-helper|check|d)\.ts$/.test(path),
  );

  const outputs = new Set(sources.map(outputOf));
  for (const output of find((folder) => `dist/${folder}/**/*.{js,yaml}`)) {
    if (!outputs.has(output)) rmSync(join(root, output), { force: true });
  }
  await Promise.all(
    sources.map((source) => compileFile(root, join(root, source), join(root, outputOf(source)))),
  );
}

async function compileFile(root, source, output) {
  if (existsSync(output) && statSync(output).mtimeMs > statSync(source).mtimeMs) return;
  // Another command may be building or running at the same time.
  const draft = `${output}.${process.pid}`;
  mkdirSync(dirname(output), { recursive: true });
  if (source.endsWith('.ts')) {
    const { transformFile } = await import('@swc/core');
    writeFileSync(draft, (await transformFile(source, { cwd: root, configFile: join(root, '.swcrc') })).code);
  } else copyFileSync(source, draft);
  renameSync(draft, output);
}
