import { bodyOf, TestClient } from '#testing';
import assert from 'node:assert/strict';
import { nestedGraphql, nestedJson, nestedPeer, pointJson, pointPeer } from './graph-queries.js';
import type { Installation } from './installation.js';
import { startPeer } from './peer.js';
import type { Run } from './report.js';
import { inTurn } from './timing.js';
import { requestsPerSecond, type Load } from './wrk.js';

interface Page {
  nodes: { orderNumber: string; deliveries: { nodes: { orderLines: { nodes: unknown[] } }[] } }[];
  lastCursor?: string;
  pageInfo?: { endCursor: string };
}

const CHANNEL = 'United Kingdom';
const PAGES = 100;
const ROUNDS = 5;
const SECONDS = 4;

export async function measureGraph(installation: Installation, run: Run): Promise<void> {
  const { ordna, folder } = installation;
  const peer = await startPeer(installation);
  const agent = await ordna.userWith(['channelKey@graph'], { channelKey: [CHANNEL] });
  const peerClient = new TestClient(peer.url);

  const compare = async (work: string, own: Load, other: Load) => {
    const rates = await inTurn([own, other], ROUNDS, (load) => requestsPerSecond(load, SECONDS, folder));
    run.add({ work: `${work}; PostGraphile`, unit: 'requests/s', ...rates });
  };
  const compareNested = async (
    work: string,
    client: TestClient,
    path: string,
    bodyAfter: (after?: string) => unknown,
    pages = PAGES,
  ) => {
    const own = await walkPages(client, path, pages, bodyAfter);
    const other = await walkPages(peerClient, '/graphql', pages, (after) =>
      nestedPeer(after, client === agent ? CHANNEL : undefined),
    );
    assert.deepEqual(own.contents, other.contents, 'Both must answer with the same orders and lines');
    await compare(work, own, other);
  };

  try {
    await compareNested('Nested query, the newest ten', ordna.owner, '/resources/graph', nestedJson, 1);
    await compareNested('Nested query, owner', ordna.owner, '/resources/graph', nestedJson);
    await compareNested('Nested query, limited by channel', agent, '/resources/graph', nestedJson);
    await compareNested('Nested query in GraphQL', ordna.owner, '/graphql', nestedGraphql);

    const sample = 'select order_number as number from orders order by md5(order_number) limit 20000';
    const numbers = (await ordna.database.query<{ number: string }>(sample)).map(({ number }) => number);
    await compare(
      'One order by number',
      { url: `${ordna.url}/resources/graph`, token: ordna.owner.token, bodies: numbers.map(pointJson) },
      { url: `${peer.url}/graphql`, bodies: numbers.map(pointPeer) },
    );
  } finally {
    await peer.stop();
  }
}

/** The requests for the newest pages, each starting at the cursor of the one before. */
async function walkPages(
  client: TestClient,
  path: string,
  pages: number,
  bodyAfter: (after?: string) => unknown,
) {
  const bodies: unknown[] = [];
  const contents: unknown[] = [];
  for (let after: string | undefined; bodies.length < pages;) {
    bodies.push(bodyAfter(after));
    const answer = bodyOf<{ orders?: Page; data?: { orders: Page } }>(await client.post(path, bodies.at(-1)));
    const page = answer.orders ?? answer.data?.orders;
    assert(page, JSON.stringify(answer));
    contents.push(
      page.nodes.map((order) => [order.orderNumber, order.deliveries.nodes[0]?.orderLines.nodes.length]),
    );
    after = page.lastCursor ?? page.pageInfo?.endCursor;
  }
  return { url: client.url + path, token: client.token, bodies, contents };
}
