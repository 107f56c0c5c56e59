// Usage: faults.js [--seed N] [--clusters] [--short] [--storm FAULTS [--full-disk]] [-- JEST ARGUMENTS]
import { parseArgs } from 'node:util';
import { prepareCheckout } from './checkout.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: 'string', default: '1' },
    clusters: { type: 'boolean', default: false },
    short: { type: 'boolean', default: false },
    storm: { type: 'string', default: '0' },
    'full-disk': { type: 'boolean', default: false },
  },
});
const [seed, storm] = ['seed', 'storm'].map((name) => {
  if (/^\d{1,7}$/.test(values[name])) return Number(values[name]);
  console.error(`--${name} takes a whole number of at most seven digits`);
  process.exit(2);
});
if (storm ? values.clusters || values.short : values['full-disk']) {
  console.error('--full-disk needs --storm, which takes neither --clusters nor --short');
  process.exit(2);
}

await prepareCheckout();
process.env.FAULT_TEST_OPTIONS = JSON.stringify({ ...values, seed, storm, fullDisk: values['full-disk'] });
process.argv.splice(
  2,
  Infinity,
  'faults',
  `faults/${storm ? 'storm' : 'faults'}.e2e`,
  '--verbose',
  ...positionals,
);
await import('./test.js');
