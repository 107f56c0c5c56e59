const shared = {
  testEnvironment: 'node',
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': '@swc/jest' },
  moduleNameMapper: {
    '^#([a-z-]+)$': '<rootDir>/libs/$1/src/index.ts',
    '^(\\.{1,2}/.*)\\.js$': ['$1.ts', '$1.js'],
  },
  roots: ['<rootDir>/apps', '<rootDir>/libs', '<rootDir>/e2e'],
};

const withServers = {
  ...shared,
  globalSetup: '<rootDir>/infra/jest/start-servers.js',
  globalTeardown: '<rootDir>/infra/jest/stop-servers.js',
};

const project = (displayName, base, ...testMatch) => ({ ...base, displayName, testMatch });
const e2e = (areas) => `<rootDir>/e2e/${areas}/**/*.e2e-spec.ts`;

/** These need only the embedded servers, but would make `npm test` long. */
const SLOW = [
  'input/limits',
  'input/generated-requests',
  'access/every-route',
  'changes/feed-oracle',
  'changes/live-queries',
  'changes/following',
  'graph/scale',
  'operations/outages',
  'operations/up',
  'cli/import',
  'cli/commands',
  'docs/examples',
  'iam/revocation',
  'iam/audit',
  'iam/second-factor',
  'access/explain',
  'search/erasure',
  'search/following',
  'sendings/sendings',
  'sendings/webhooks',
  'search/engine-limits',
  'search/jobs',
  'search/forgiving-engine',
].map((name) => `**/e2e/${name}.e2e-spec.ts`);

const CLIENT_PACKAGE = '**/e2e/full/client-package.e2e-spec.ts';

export default {
  testTimeout: 120_000,
  maxWorkers: 2,
  workerIdleMemoryLimit: '1500MB',
  projects: [
    project('unit', shared, '**/*.spec.ts'),
    project('e2e', withServers, e2e('!(full|extended)'), ...SLOW.map((files) => `!${files}`)),
    project('slow', withServers, ...SLOW),
    project(
      'full',
      withServers,
      e2e('(search|full)'),
      '**/e2e/sendings/sendings.e2e-spec.ts',
      '!**/e2e/full/faults/**',
      `!${CLIENT_PACKAGE}`,
    ),
    project('package', withServers, CLIENT_PACKAGE),
    project('extended', withServers, e2e('extended'), '<rootDir>/e2e/input/generated-requests.e2e-spec.ts'),
    project('faults', shared, e2e('full/faults')),
    project('acceptance', withServers, '**/*.acceptance-spec.ts'),
  ],
};
