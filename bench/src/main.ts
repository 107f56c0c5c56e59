import { SERVICE_NAMES } from '#contracts';
import { Command, Option } from 'commander';
import { availableParallelism, totalmem } from 'node:os';
import { measureAggregates } from './aggregates.js';
import { measureFirstPass } from './changes/first-pass.js';
import { measureLiveLatency, measureSubscribers } from './changes/live.js';
import { measureWriteCost } from './changes/write-cost.js';
import { measureTyping } from './console-typing.js';
import { dataSetOf, SCALES } from './data-sets.js';
import { measureFairShare } from './fair-share.js';
import { measureForgiving } from './forgiving.js';
import { measureFreshness } from './freshness.js';
import { measureGraph } from './graph-throughput.js';
import { measureIndexCost } from './index-cost.js';
import { Installation, type EngineName } from './installation.js';
import { measureEveryday } from './million/everyday.js';
import { measureRebuild } from './rebuild.js';
import { Report } from './report.js';
import { measureSearch } from './search-latency.js';
import { measureVersus } from './versus.js';

const PARTS = {
  everyday: measureEveryday,
  graph: measureGraph,
  share: measureFairShare,
  search: measureSearch,
  aggregates: measureAggregates,
  rebuild: measureRebuild,
  forgiving: measureForgiving,
  console: measureTyping,
  index: measureIndexCost,
  freshness: measureFreshness,
  live: measureLiveLatency,
  subscribers: measureSubscribers,
  feed: measureFirstPass,
  writes: measureWriteCost,
  versus: measureVersus,
};
type Part = keyof typeof PARTS;
/** Queries without a phrase do not touch the engine, so these run on the first one only. */
const WITHOUT_ENGINE = ['graph', 'share', 'feed'];
const FOR_A_MILLION: Part[] = ['everyday', 'feed'];
const FOR_RETAIL = (Object.keys(PARTS) as Part[]).filter((part) => part !== 'everyday');
const ENGINES = ['elasticsearch', 'postgres'];

const options = new Command('npm run bench --')
  .description('Measures Ordna beside a peer or baseline, on servers that it starts on loopback.')
  .option('--data <file>', 'the Online Retail orders, as gzipped CSV', '../shared/data/online-retail.csv.gz')
  .addOption(
    new Option('--engines <names...>', 'the first gets the import').choices(ENGINES).default(ENGINES),
  )
  .addOption(
    new Option('--scales <sizes...>', 'copies of the retail orders, or a million generated ones')
      .choices(SCALES)
      .default(['1', '10']),
  )
  .addOption(new Option('--only <parts...>', 'the import always runs').choices(Object.keys(PARTS)))
  .option('--baseline <checkout>', 'a built checkout of another commit, which is timed in turn with this one')
  .parse()
  .opts<{
    data: string;
    baseline?: string;
    engines: EngineName[];
    scales: string[];
    only?: Part[];
  }>();

if (options.only?.includes('everyday') && options.scales.join() !== 'million') {
  console.error('The part everyday needs --scales million');
  process.exit(2);
}

const report = new Report();
console.error(
  `${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GB, Node.js ${process.version}`,
);

for (const scale of options.scales) {
  const installation = await Installation.start(options.engines[0]!);
  try {
    const data = await dataSetOf(scale, options.data, installation.folder);
    for (const [engineAt, engine] of options.engines.entries()) {
      const run = report.run(engine, scale);
      if (engineAt > 0) await installation.switchTo(engine);
      else await data.measureLoad(installation, run);
      for (const part of options.only ?? (scale === 'million' ? FOR_A_MILLION : FOR_RETAIL)) {
        if (!WITHOUT_ENGINE.includes(part) || engineAt === 0)
          await PARTS[part](installation, run, options.baseline, data);
      }
      for (const service of SERVICE_NAMES) {
        run.add({ work: `Peak memory, ${service}`, unit: 'MB', ordna: installation.peakMegabytes(service) });
      }
    }
  } finally {
    await installation.stop();
  }
}
console.log(report.toMarkdown());
