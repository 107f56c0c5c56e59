import { measureImport, importFile } from './import.js';
import type { Installation } from './installation.js';
import { fill } from './million/fill.js';
import { Shop } from './million/shop.js';
import type { Run } from './report.js';
import { sampleFile } from './sample-file.js';
import { secondsOf } from './timing.js';

export const SCALES = ['1', '10', 'million'];

/** The orders that a run measures on. */
export interface DataSet {
  measureLoad(installation: Installation, run: Run): Promise<void>;
  /** Loads them with the code of `checkout`, and returns the seconds that it took. */
  load(installation: Installation, checkout: string): Promise<number>;
}

const loadMillion = ({ ordna }: Installation) =>
  secondsOf(() => fill(ordna.url, ordna.owner.token!, new Shop(1_000_000)));

const MILLION: DataSet = {
  load: loadMillion,
  async measureLoad(installation, run) {
    const writing = await loadMillion(installation);
    run.add({ work: 'Writing a million orders', unit: 's', ordna: writing });
    const catchingUp = await secondsOf(() => installation.indexesCaughtUp());
    run.add({ work: 'The same, until all is searchable', unit: 's', ordna: writing + catchingUp });
    await installation.settle();
  },
};

export async function dataSetOf(scale: string, retailFile: string, folder: string): Promise<DataSet> {
  if (scale === 'million') return MILLION;
  const file = await sampleFile(retailFile, Number(scale), folder);
  return {
    measureLoad: (installation, run) => measureImport(installation, file, run),
    load: async (installation, checkout) => (await importFile(installation, file, checkout)).seconds,
  };
}
