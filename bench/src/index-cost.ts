import type * as GraphModel from '#graph-model';
import type * as Search from '#search-engine';
import { elasticsearchAccess } from '#settings';
import { join, resolve } from 'node:path';
import type { Installation } from './installation.js';
import type { Run } from './report.js';
import { median, secondsOf } from './timing.js';

const THIS_CHECKOUT = join(import.meta.dirname, '..', '..', '..');
const INDEX = 'measured';
const ROUNDS = 5;
const BATCH = 1000;

/** Builds the order index with the code of this checkout and of another, in turn. */
export async function measureIndexCost(
  installation: Installation,
  run: Run,
  baseline?: string,
): Promise<void> {
  const checkouts = [THIS_CHECKOUT, ...(baseline ? [resolve(baseline)] : [])];
  const costs = checkouts.map(() => ({ seconds: [] as number[], megabytes: 0 }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const [at, checkout] of checkouts.entries()) {
      const { seconds, megabytes } = await buildIndex(installation, checkout);
      costs[at] = { seconds: [...costs[at]!.seconds, seconds], megabytes };
    }
  }
  const [own, other] = costs;
  run.add({
    work: 'Building the order index; the baseline',
    unit: 's',
    ordna: median(own!.seconds),
    other: other && median(other.seconds),
  });
  run.add({
    work: 'Size of the order index; the baseline',
    unit: 'MB',
    ordna: own!.megabytes,
    other: other?.megabytes,
  });
}

async function buildIndex(installation: Installation, checkout: string) {
  const library = (name: string) => import(join(checkout, 'dist/libs', name, 'src/index.js'));
  const search = (await library('search-engine')) as typeof Search;
  const order = ((await library('graph-model')) as typeof GraphModel).buildModel().nodes.get('order')!;
  const { database } = installation.ordna;
  const ids = (await database.query<{ id: string }>('select id from orders order by id')).map(({ id }) => id);
  const generation = { sources: search.storedSourcesOf(order) } as Search.Generation;
  const fields = search.attributeFieldsOf(order);
  // An earlier commit takes their columns.
  const attributes =
    'attributeNameOf' in (search as object) ? fields : (fields.map(({ column }) => column) as never);
  const engine = await search.openEngine(installation.settings);
  const work = async () => {
    while (ids.length > 0) {
      for await (const contents of search.loadContents(database, order, ids.splice(0, BATCH)))
        await engine.write(INDEX, search.buildDocuments(generation, contents), {
          version: 1,
          refresh: false,
        });
    }
  };
  try {
    const seconds = await secondsOf(async () => {
      await engine.create(INDEX, attributes);
      await Promise.all([work(), work()]);
      await engine.refresh(INDEX);
    });
    const bytes = await (engine.name === 'postgres' ? bytesInPostgres : bytesInElasticsearch)(installation);
    return { seconds, megabytes: bytes / 2 ** 20 };
  } finally {
    await engine.drop(INDEX);
    await engine.close();
  }
}

async function bytesInPostgres({ ordna }: Installation): Promise<number> {
  const [row] = await ordna.database.query<{ bytes: string }>(
    `select sum(pg_total_relation_size(oid)) as bytes from pg_class
      where relnamespace = 'search'::regnamespace and relkind = 'r' and starts_with(relname, $1)`,
    [INDEX],
  );
  return Number(row!.bytes);
}

/** Merged into one segment, so that the size does not depend on when merges happened to run. */
async function bytesInElasticsearch({ settings }: Installation): Promise<number> {
  const { nodes, headers } = elasticsearchAccess(settings);
  const name = `${settings.namespace}-${INDEX}`;
  for (const step of ['_forcemerge?max_num_segments=1', '_refresh'])
    await fetch(`${nodes[0]}/${name}/${step}`, { method: 'POST', headers });
  const answer = await fetch(`${nodes[0]}/_cat/segments/${name}?format=json&bytes=b`, { headers });
  const segments = (await answer.json()) as { size: string; searchable: string }[];
  return segments.reduce((sum, { size, searchable }) => sum + (searchable === 'true' ? Number(size) : 0), 0);
}
