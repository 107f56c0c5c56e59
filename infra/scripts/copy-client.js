// Copies the compiled client to libs/client/dist, with the libraries that it imports.
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { root } from './checkout.js';

const [from, to] = [join(root, 'dist/libs'), join(root, 'libs/client/dist')];
const OWN_IMPORT = /(?<=(?:from |import\()['"])[#.][^'"]+/g;

export function copyClient() {
  rmSync(to, { recursive: true, force: true });
  for (const extension of ['.js', '.d.ts']) copyWithImports('client/src/index.js', extension);
  copyFileSync(join(root, 'LICENSE'), join(to, 'LICENSE'));
}

/** `#name` becomes a relative path, which every bundler can resolve. */
function copyWithImports(module, extension) {
  const file = module.replace(/\.js$/, extension);
  if (existsSync(join(to, file))) return;
  const imported = [];
  const text = readFileSync(join(from, file), 'utf8').replace(OWN_IMPORT, (name) => {
    imported.push(name.startsWith('#') ? `${name.slice(1)}/src/index.js` : join(dirname(module), name));
    return name.startsWith('#') ? relative(dirname(module), imported.at(-1)) : name;
  });
  mkdirSync(dirname(join(to, file)), { recursive: true });
  writeFileSync(join(to, file), text.replace(/^\/\/# sourceMappingURL=.*$/m, ''));
  for (const each of imported) copyWithImports(each, extension);
}
