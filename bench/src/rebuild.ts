import type { SearchJob } from '#contracts';
import { attributeFieldsOf } from '#search-engine';
import { bodyOf, type TestClient } from '#testing';
import { poll } from '#waiting';
import assert from 'node:assert/strict';
import { withBareEngine } from './bare-engine.js';
import type { Installation } from './installation.js';
import type { Run } from './report.js';
import { secondsOf } from './timing.js';

const DOCUMENTS_PER_REQUEST = 1000;
const REQUESTS_IN_FLIGHT = 2;
const BASELINE_INDEX = 'baseline';

export async function rebuildOrders(owner: TestClient): Promise<void> {
  const { jobId } = bodyOf<SearchJob>(
    await owner.post('/resources/graph/order/search/update', { rebuild: true }),
  );
  const state = await poll({ everyMs: 50 }, async () => {
    const job = bodyOf<SearchJob>(await owner.get(`/resources/graph/order/search/jobs/${jobId}`));
    return job.state !== 'running' && job.state;
  });
  assert.equal(state, 'succeeded');
}

export async function measureRebuild(installation: Installation, run: Run): Promise<void> {
  const { ordna } = installation;
  const rebuilding = await secondsOf(() => rebuildOrders(ordna.owner));

  await withBareEngine(installation, async ({ engine, order, documentsOf }) => {
    const ids = (await ordna.database.query<{ id: string }>('select id from orders order by id')).map(
      ({ id }) => id,
    );
    const batches = [];
    while (ids.length > 0) batches.push(await documentsOf(ids.splice(0, DOCUMENTS_PER_REQUEST)));
    const remaining = batches.values();
    const load = async () => {
      for (const documents of remaining)
        await engine.write(BASELINE_INDEX, documents, { version: 1, refresh: false });
    };

    const loading = await secondsOf(async () => {
      await engine.create(BASELINE_INDEX, attributeFieldsOf(order));
      await Promise.all(Array.from({ length: REQUESTS_IN_FLIGHT }, load));
      await engine.refresh(BASELINE_INDEX);
    });
    await engine.drop(BASELINE_INDEX);
    run.add({ work: 'Rebuild of the order index; bulk load', unit: 's', ordna: rebuilding, other: loading });
  });
}
