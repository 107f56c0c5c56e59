import { join, relative } from 'node:path';
import { gzipSync } from 'node:zlib';
import { defineConfig } from 'vite';

const ROOT = join(import.meta.dirname, '..', '..');

/** The gateway serves these to clients that accept them. */
const addGzippedCopies = {
  name: 'add-gzipped-copies',
  generateBundle: {
    order: 'post',
    handler(_options, bundle) {
      for (const { fileName, code, source = code } of Object.values(bundle)) {
        if (!/\.(js|css)$/.test(fileName)) continue;
        this.emitFile({ type: 'asset', fileName: `${fileName}.gz`, source: gzipSync(source, { level: 9 }) });
      }
    },
  },
};

export default defineConfig({
  // The public path is not known until the gateway runs.
  base: './',
  logLevel: 'warn',
  cacheDir: join(ROOT, 'node_modules/.vite'),
  plugins: [addGzippedCopies],
  resolve: { alias: [{ find: /^#([a-z-]+)$/, replacement: join(ROOT, 'libs/$1/src/index.ts') }] },
  build: {
    outDir: join(ROOT, 'dist/apps/console'),
    emptyOutDir: true,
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
