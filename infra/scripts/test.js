// Usage: test.js SUITE [JEST ARGUMENTS]. With TEST_RESULTS_DIR set, each run leaves its results there.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { runToEnd } from '../../apps/cli/bin/node-24.js';
import { prepareCheckout, root } from './checkout.js';

// One file at a time, so that the nodes are lost between two files.
const ON_CLUSTERS = {
  nodes: 3,
  flags: ['--runInBand', '--reporters=default', '--reporters=<rootDir>/infra/jest/lose-nodes.js'],
};

const SUITES = {
  embedded: [{ engine: 'postgres', projects: ['unit', 'e2e'] }],
  full: [
    { engine: 'elasticsearch', projects: ['full'] },
    // A run of its own, since each fault test starts fourteen services and is sensitive to timing.
    { engine: 'elasticsearch', projects: ['faults'], flags: ['--runInBand'] },
    { engine: 'postgres', projects: ['slow'] },
    // Packing builds dist/ again, from which the other tests start their services.
    { engine: 'postgres', projects: ['package'] },
  ],
  clusters: [{ engine: 'elasticsearch', projects: ['full'], ...ON_CLUSTERS }],
  extended: [{ engine: 'elasticsearch', projects: ['extended'] }],
  faults: [{ engine: 'elasticsearch', projects: ['faults'] }],
  acceptance: ['postgres', 'elasticsearch'].map((engine) => ({ engine, projects: ['acceptance'] })),
};

await prepareCheckout();

const [suite, ...jestArguments] = process.argv.slice(2);
const jest = createRequire(import.meta.url).resolve('jest/bin/jest');
const nodeFlags = ['--experimental-vm-modules', '--disable-warning=ExperimentalWarning'];
const { TEST_RESULTS_DIR: results } = process.env;

// A path may match in only one of a suite's runs.
const lenience = jestArguments.length > 0 && SUITES[suite].length > 1 ? ['--passWithNoTests'] : [];

for (const { engine, projects, nodes = 1, flags = [] } of SUITES[suite]) {
  const name = [suite, engine, ...projects].join('-');
  const report = results ? ['--json', `--outputFile=${join(results, `${name}.json`)}`] : [];
  const status = await runToEnd(
    process.execPath,
    [...nodeFlags, jest, ...jestArguments, ...lenience, ...flags, ...report, '--selectProjects', ...projects],
    {
      cwd: root,
      env: { ...process.env, ORDNA_TEST_ENGINE: engine, ORDNA_TEST_NODES: String(nodes) },
    },
  );
  if (status > 128) process.exit(status);
  if (status !== 0) process.exitCode = 1;
}
