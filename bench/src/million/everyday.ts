import { renumber } from '../changes/writes.js';
import type { Installation } from '../installation.js';
import { postJson } from '../keep-alive-client.js';
import type { Run } from '../report.js';
import { median, millisecondsOf } from '../timing.js';
import { drawSamples, EVERYDAY_REQUESTS, lookup, type Request } from './everyday-requests.js';

const WARM_UP_ROUNDS = 60;
const ROUNDS = 60;
/** A slow request gets fewer rounds. */
const BUDGET = { ms: 4000, fewestRounds: 3 };
const MODIFIED_ORDERS = 40;

/** Times each request in turn with a lookup by number, with other values in each round. */
export async function measureEveryday(installation: Installation, run: Run): Promise<void> {
  const { ordna } = installation;
  const samples = await drawSamples(ordna.database, WARM_UP_ROUNDS + ROUNDS);
  const timeOf = (body: unknown) =>
    millisecondsOf(() => postJson(`${ordna.url}/resources/graph`, ordna.owner.token!, body));

  async function timesOf(request: Request, own: typeof samples) {
    const times = { ordna: [] as number[], other: [] as number[] };
    const end = performance.now() + BUDGET.ms;
    for (const sample of own) {
      times.ordna.push(await timeOf(request(sample)));
      times.other.push(await timeOf(lookup(sample)));
      if (performance.now() > end && times.ordna.length >= BUDGET.fewestRounds) break;
    }
    return times;
  }

  for (const [work, request] of Object.entries(EVERYDAY_REQUESTS)) {
    if (work.startsWith('Modified')) {
      const anywhere = 'select id from orders tablesample bernoulli (1) order by md5(order_number) limit $1';
      for (const { id } of await ordna.database.query<{ id: string }>(anywhere, [MODIFIED_ORDERS]))
        await renumber(ordna, id);
      await installation.indexesCaughtUp();
    }
    await timesOf(request, samples.slice(ROUNDS));
    const { ordna: own, other } = await timesOf(request, samples.slice(0, ROUNDS));
    run.add({ work: `${work}; a lookup by number`, unit: 'ms', ordna: median(own), other: median(other) });
    run.add({ work: `${work}, the slowest`, unit: 'ms', ordna: Math.max(...own), other: median(other) });
  }
}
