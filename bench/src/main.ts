import { SERVICE_NAMES } from '#contracts';
import { Command, Option } from 'commander';
import { availableParallelism, totalmem } from 'node:os';
import { measureAggregates } from './aggregates.js';
import { measureFirstPass } from './changes/first-pass.js';
import { measureLiveLatency, measureSubscribers } from './changes/live.js';
import { measureWriteCost } from './changes/write-cost.js';
import { measureTyping } from './console-typing.js';
import { measureFairShare } from './fair-share.js';
import { measureForgiving } from './forgiving.js';
import { measureFreshness } from './freshness.js';
import { measureGraph } from './graph-throughput.js';
import { measureImport } from './import.js';
import { measureIndexCost } from './index-cost.js';
import { Installation, type EngineName } from './installation.js';
import { measureRebuild } from './rebuild.js';
import { Report } from './report.js';
import { sampleFile } from './sample-file.js';
import { measureSearch } from './search-latency.js';

const PARTS = {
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
};
/** Queries without a phrase do not touch the engine, so these run on the first one only. */
const WITHOUT_ENGINE = ['graph', 'share', 'feed'];
const ENGINES = ['elasticsearch', 'postgres'];

const options = new Command('npm run bench --')
  .description('Measures Ordna beside a peer or baseline, on servers that it starts on loopback.')
  .option('--data <file>', 'the Online Retail orders, as gzipped CSV', '../shared/data/online-retail.csv.gz')
  .addOption(
    new Option('--engines <names...>', 'the first gets the import').choices(ENGINES).default(ENGINES),
  )
  .addOption(new Option('--scales <factors...>').choices(['1', '10']).default(['1', '10']))
  .addOption(new Option('--only <parts...>', 'the import always runs').choices(Object.keys(PARTS)))
  .option(
    '--baseline <checkout>',
    'a built checkout of another commit, whose index and writes are timed in turn',
  )
  .parse()
  .opts<{
    data: string;
    baseline?: string;
    engines: EngineName[];
    scales: string[];
    only?: (keyof typeof PARTS)[];
  }>();

const report = new Report();
console.error(
  `${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GB, Node.js ${process.version}`,
);

for (const scale of options.scales.map(Number)) {
  const installation = await Installation.start(options.engines[0]!);
  try {
    for (const [engineAt, engine] of options.engines.entries()) {
      const run = report.run(engine, scale);
      if (engineAt > 0) await installation.switchTo(engine);
      else await measureImport(installation, await sampleFile(options.data, scale, installation.folder), run);
      for (const part of options.only ?? (Object.keys(PARTS) as (keyof typeof PARTS)[])) {
        if (!WITHOUT_ENGINE.includes(part) || engineAt === 0)
          await PARTS[part](installation, run, options.baseline);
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
