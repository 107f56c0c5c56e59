// Usage: compile.js PROJECT. Compiles its sources into dist/ with swc. Types are checked apart.
import { transformFile } from '@swc/core';
import { copyFileSync, globSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';

export const isCompiled = (path) =>
  /\.(ts|yaml)$/.test(path) && !/\.(spec|spec-helper|check|d)\.ts$/.test(path);

/** `source` is a path from the root of the checkout, which is the working directory. */
export async function compileFile(source) {
  const output = join('dist', source.replace(/\.ts$/, '.js'));
  mkdirSync(dirname(output), { recursive: true });
  if (!source.endsWith('.ts')) return copyFileSync(source, output);
  const { code, map } = await transformFile(source, {
    sourceMaps: true,
    sourceFileName: relative(dirname(output), source),
    inlineSourcesContent: false,
  });
  writeFileSync(`${output}.map`, map);
  writeFileSync(output, `${code}//# sourceMappingURL=${basename(output)}.map\n`);
}

if (import.meta.main) {
  const project = process.argv[2];
  rmSync(join('dist', project), { recursive: true, force: true });
  await Promise.all(globSync(`${project}/src/**/*.*`).filter(isCompiled).map(compileFile));
}
