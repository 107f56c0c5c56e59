// Tells Nx about the projects, so that a new folder in apps/, libs/ or e2e/ needs no configuration.
import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The apps that every e2e area depends on. */
const ALWAYS_REACHED = ['gateway', 'iam', 'actors', 'graph-query', 'search-indexer'];

/** The further apps that an area of e2e/ tests. An area that is not listed depends on all of them. */
const ALSO_REACHED = {
  changes: ['sendings', 'signals', 'cli'],
  console: ['console'],
  graph: [],
  iam: ['sendings', 'signals', 'cli'],
  search: ['sendings', 'signals', 'cli'],
  sendings: ['sendings'],
  writing: ['sendings', 'signals'],
};

/** These have commands of their own, and need more than a clone has. */
const NOT_IN_NX = ['e2e/acceptance', 'e2e/extended'];
const ALSO_ON_ELASTICSEARCH = ['e2e/search', 'e2e/sendings', 'e2e/full'];

const rootOf = (file) => file.split('/', file.startsWith('bench/') ? 1 : 2).join('/');
const nameOf = (root) => root.replace(/^(apps|libs)\//, '').replace('/', '-');

export const createNodes = [
  '{apps/*/src,libs/*/src,bench/src,e2e/*}/**/*.{ts,tsx}',
  (files) => {
    const byRoot = Map.groupBy(files, rootOf);
    const apps = [...byRoot.keys()].filter((root) => root.startsWith('apps/')).map(nameOf);
    return [...byRoot]
      .filter(([root]) => !NOT_IN_NX.includes(root))
      .map(([root, own]) => {
        const project = root.startsWith('e2e/') ? area(root, apps) : source(root, own);
        return [own[0], { projects: { [root]: { name: nameOf(root), ...project } } }];
      });
  },
];

/** A project depends on each library that it imports as `#name`, and on each project that it imports by path. */
export function createDependencies(_options, { projects, workspaceRoot }) {
  return Object.entries(projects).flatMap(([name, { root }]) => {
    const files = root === '.' ? [] : globSync(`${root}/**/*.{ts,tsx}`, { cwd: workspaceRoot });
    const imported = files.flatMap((file) =>
      [...readFileSync(join(workspaceRoot, file), 'utf8').matchAll(/(?:from |import\()'([#.][^']+)'/g)].map(
        ([, path]) => (path.startsWith('#') ? path.slice(1) : nameOf(rootOf(join(file, '..', path)))),
      ),
    );
    return [...new Set(imported)]
      .filter((target) => target !== name && target in projects)
      .map((target) => ({ source: name, target, type: 'implicit' }));
  });
}

function source(root, files) {
  const bundle = { command: 'vite build apps/console', inputs: ['source', '^source'] };
  const compile = { command: `node infra/scripts/compile.js ${root}`, inputs: ['source'] };
  const build = {
    ...(root === 'apps/console' ? bundle : compile),
    outputs: [`{workspaceRoot}/dist/${root}`],
  };
  const hasTests = files.some((file) => file.endsWith('.spec.ts'));
  return {
    projectType: root.startsWith('libs/') ? 'library' : 'application',
    targets: { build: { ...build, cache: true }, ...(hasTests && { test: jest('embedded', root) }) },
  };
}

function area(root, apps) {
  const also = ALSO_REACHED[root.slice('e2e/'.length)];
  // An area starts servers and keeps both cores busy. It runs `ordna serve` from dist/, which loads every service.
  const alone = { parallelism: false, dependsOn: [{ projects: ['*'], target: 'build' }] };
  const inputs = ['default', '^source', '{workspaceRoot}/apps/cli/src/running/**/*'];
  return {
    implicitDependencies: also ? [...ALWAYS_REACHED, ...also] : apps,
    targets: {
      ...(root !== 'e2e/full' && { test: { ...jest('embedded', root), ...alone, inputs } }),
      ...(ALSO_ON_ELASTICSEARCH.includes(root) && {
        'test-full': { ...jest('full', root), ...alone, inputs },
      }),
    },
  };
}

function jest(suite, root) {
  return {
    command: `node infra/scripts/test.js ${suite} ${root}/`,
    inputs: ['default', '^source'],
    cache: true,
  };
}
