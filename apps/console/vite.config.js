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

const rolldownOptions = {
  // Leaves out the libraries' request schemas, of which the console needs only the types.
  treeshake: {
    manualPureFunctions: ['z'],
    moduleSideEffects: (id) => !/^(libs|node_modules[\\/]zod)[\\/]/.test(relative(ROOT, id)),
  },
  onLog: (level, log, report) => log.code !== 'MODULE_LEVEL_DIRECTIVE' && report(level, log),
};

export default defineConfig({
  // The public path is not known until the gateway runs.
  base: './',
  logLevel: 'warn',
  cacheDir: join(ROOT, 'node_modules/.vite'),
  plugins: [addGzippedCopies],
  // The dev server would otherwise meet the worker's packages at the first import, and reload the page.
  optimizeDeps: { entries: ['index.html', 'src/import/worker/import-worker.ts'] },
  resolve: {
    alias: [
      { find: /^#([a-z-]+)$/, replacement: join(ROOT, 'libs/$1/src/index.ts') },
      { find: 'node:string_decoder', replacement: 'string_decoder' },
      { find: 'csv-stringify/sync', replacement: 'csv-stringify/browser/esm/sync' },
    ],
  },
  // In one file, since Safari runs a worker's entry again when a later chunk imports it.
  worker: {
    format: 'es',
    rolldownOptions: { ...rolldownOptions, output: { codeSplitting: false, comments: { legal: true } } },
  },
  build: {
    outDir: join(ROOT, 'dist/apps/console'),
    emptyOutDir: true,
    // The first versions with JSON.rawJSON, which keeps amounts exact, and with light-dark().
    target: ['chrome123', 'firefox135', 'safari18.4'],
    // The Content-Security-Policy allows no data: URL.
    assetsInlineLimit: 0,
    modulePreload: false,
    chunkSizeWarningLimit: 600,
    license: { fileName: 'licenses.md' },
    rolldownOptions: {
      ...rolldownOptions,
      output: {
        // The OAuth pages use the font too, and cannot know a hash.
        assetFileNames: ({ names }) =>
          names[0]?.endsWith('.woff2') ? 'assets/[name][extname]' : 'assets/[name]-[hash][extname]',
      },
    },
  },
});
