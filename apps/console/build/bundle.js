// Bundles the console into dist/apps/console.
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'vite';
import { OUTPUT, ROOT, writeStamp } from './stamp.js';

const inputs = new Set(['package-lock.json', 'apps/console/build/bundle.js']);

const recordInputs = {
  name: 'record-inputs',
  buildEnd() {
    for (const id of this.getModuleIds()) {
      const path = existsSync(id) && relative(ROOT, id);
      if (path && !path.includes('node_modules')) inputs.add(path);
    }
  },
};

const { output } = await build({
  configFile: false,
  root: join(ROOT, 'apps/console'),
  // The public path is not known until the gateway runs.
  base: './',
  logLevel: 'warn',
  plugins: [recordInputs],
  resolve: { alias: [{ find: /^#([a-z-]+)$/, replacement: join(ROOT, 'libs/$1/src/index.ts') }] },
  build: {
    write: false,
    // The first versions with JSON.rawJSON, which keeps amounts exact, and with light-dark().
    target: ['chrome123', 'firefox135', 'safari18.4'],
    // The Content-Security-Policy allows no data: URL.
    assetsInlineLimit: 0,
    modulePreload: false,
    license: { fileName: 'licenses.md' },
    rolldownOptions: {
      // Leaves out the libraries' request schemas, of which the console needs only the types.
      treeshake: {
        manualPureFunctions: ['z'],
        moduleSideEffects: (id) => !/^(libs|node_modules[\\/]zod)[\\/]/.test(relative(ROOT, id)),
      },
      onLog: (level, log, report) => log.code !== 'MODULE_LEVEL_DIRECTIVE' && report(level, log),
    },
  },
});

// A gateway may be serving the folder, so the page comes after the files that it names.
const written = new Set();
const isPage = ({ fileName }) => fileName === 'index.html';
for (const { fileName, code, source = code } of output.toSorted((a, b) => isPage(a) - isPage(b))) {
  write(fileName, source);
  if (/\.(js|css)$/.test(fileName)) write(`${fileName}.gz`, gzipSync(source, { level: 9 }));
}
for (const name of readdirSync(join(OUTPUT, 'assets'))) {
  if (!written.has(`assets/${name}`)) rmSync(join(OUTPUT, 'assets', name), { force: true });
}
writeStamp([...inputs].sort());

function write(fileName, content) {
  const [path, draft] = [join(OUTPUT, fileName), join(OUTPUT, `.draft-${process.pid}`)];
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(draft, content);
  renameSync(draft, path);
  written.add(fileName);
}
