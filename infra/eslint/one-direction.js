// An ESLint rule: in every folder, the files and folders directly inside it import each other in one direction only.
import { globSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';

const ROOT = join(import.meta.dirname, '..', '..');
const IMPORTS = /(?:from |import\()'([#.][^']*)'/g;

/** By file or folder, the siblings that it imports. It is read once for a run. */
let importsOf;

/** The two siblings that hold the importer and the imported. Types count like any other import. */
function siblingsOf(file, specifier) {
  const target = specifier.startsWith('#')
    ? `libs/${specifier.slice(1)}/src/index`
    : join(dirname(file), specifier);
  const [from, to] = [file, target].map((path) => path.replace(/\.[jt]sx?$/, '').split('/'));
  const depth = from.findIndex((name, at) => name !== to[at]) + 1;
  return [from, to].map((names) => names.slice(0, depth).join('/'));
}

function readImports() {
  const imports = new Map();
  for (const file of globSync('{apps,libs}/*/src/**/*.{ts,tsx}', { cwd: ROOT })) {
    if (/\.spec(-helper)?\.ts$/.test(file)) continue;
    for (const [, specifier] of readFileSync(join(ROOT, file), 'utf8').matchAll(IMPORTS)) {
      const [from, to] = siblingsOf(file, specifier);
      imports.set(from, (imports.get(from) ?? new Set()).add(to));
    }
  }
  return imports;
}

/** The shortest chain of imports, if there is one. */
function chainBetween(start, end) {
  const chains = new Map([[start, [start]]]);
  for (const [last, chain] of chains) {
    for (const next of importsOf.get(last) ?? []) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return chains.get(end);
}

export const oneDirection = {
  meta: { type: 'problem', schema: [], messages: { circle: 'This import closes a circle: {{circle}}' } },
  create(context) {
    importsOf ??= readImports();
    const check = ({ source }) => {
      if (!/^[#.]/.test(source?.value ?? '')) return;
      const [from, to] = siblingsOf(relative(ROOT, context.filename), source.value);
      const back = chainBetween(to, from);
      if (back)
        context.report({ node: source, messageId: 'circle', data: { circle: [from, ...back].join(' → ') } });
    };
    return { 'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration': check };
  },
};
