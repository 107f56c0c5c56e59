import type { Connection, FeedPage, Navigation } from '#contracts';
import assert from 'node:assert/strict';
import type { Installation } from '../installation.js';
import { postJson } from '../keep-alive-client.js';
import type { Run } from '../report.js';
import { median, secondsOf } from '../timing.js';

const ROUNDS = 5;
const MAX_PAGES = 260;

const fields = ['orderId', 'orderNumber', 'orderState', 'orderTotal'];
const lines = { edge: 'orderLines', node: { fields: ['productNumber', 'quantity', 'unitPrice'] } };
const QUERIES: Record<string, Navigation> = {
  orders: { edge: 'orders', node: { fields } },
  'orders with lines': { edge: 'orders', node: { fields, navigate: [lines] } },
};

export async function measureFirstPass({ ordna: { url, owner } }: Installation, run: Run): Promise<void> {
  const post = async <Answer>(path: string, body: unknown) =>
    (await postJson<Answer>(url + path, owner.token!, body)).answer;
  const byFeed = async (query: Navigation, cursor?: string | null) =>
    post<FeedPage<unknown>>('/resources/graph/changes', { query, cursor });
  const byPaging = async (query: Navigation, after?: string | null) => {
    const { orders } = await post<{ orders: Connection<unknown> }>('/resources/graph', [{ ...query, after }]);
    return { ...orders, cursor: orders.lastCursor };
  };
  for (const [name, query] of Object.entries(QUERIES)) {
    const rates: [number[], number[]] = [[], []];
    for (let round = 0; round <= ROUNDS; round++) {
      const sides = [byFeed, byPaging].map((read) => ({
        read,
        cursor: null as string | null,
        nodes: 0,
        seconds: 0,
      }));
      // They take turns at each page, since the machine's speed drifts.
      for (let pages = 0, hasMore = true; hasMore && pages < MAX_PAGES; pages++) {
        for (const side of pages % 2 ? sides : sides.toReversed()) {
          side.seconds += await secondsOf(async () => {
            const page = await side.read(query, side.cursor);
            [side.cursor, side.nodes, hasMore] = [page.cursor, side.nodes + page.nodes.length, page.hasMore];
          });
        }
      }
      assert.equal(sides[0]!.nodes, sides[1]!.nodes, 'Both must give the same number of nodes');
      // The first round only warms up.
      if (round > 0) sides.forEach(({ nodes, seconds }, at) => rates[at]!.push(nodes / seconds));
    }
    run.add({
      work: `The feed's first pass over ${name}; paging`,
      unit: 'nodes/s',
      ordna: median(rates[0]),
      other: median(rates[1]),
    });
  }
}
