import { bodyOf, waitFor } from '#testing';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { Webhook } from 'standardwebhooks';

export const FEED = '/resources/graph/changes';

const ID_KEYS = {
  auditEntries: 'auditEntryId',
  deliveries: 'deliveryId',
  identities: 'identityId',
  repairs: 'ticketId',
  repairSteps: 'ticketItemId',
};
export const idKeyOf = ({ edge }) => ID_KEYS[edge] ?? `${edge.slice(0, -1)}Id`;

/** What a reader holds: nodes by id. */
export class Copy {
  nodes = new Map();
  /** Every id that has been sent or removed. */
  named = new Set();

  constructor(query) {
    this.query = query;
  }

  take({ nodes, removed, isRestart }) {
    if (isRestart) this.nodes.clear();
    const ids = nodes.map((node) => node[idKeyOf(this.query)]);
    nodes.forEach((node, at) => this.nodes.set(ids[at], node));
    for (const id of removed) this.nodes.delete(id);
    for (const id of [...ids, ...removed]) this.named.add(id);
  }
}

export class Reader extends Copy {
  constructor(client, query) {
    super(query);
    this.client = client;
  }

  ask(further = {}) {
    return this.client.post(FEED, { query: this.query, cursor: this.cursor, ...further });
  }

  async step(further?) {
    const page = bodyOf(await this.ask(further));
    this.take(page);
    this.cursor = page.cursor;
    return page;
  }

  /** Reads until `hasMore` is false, and returns what all those pages held. */
  async drain() {
    const pages = [await this.step()];
    while (pages.at(-1).hasMore) pages.push(await this.step());
    return { nodes: pages.flatMap(({ nodes }) => nodes), removed: pages.flatMap(({ removed }) => removed) };
  }
}

/** The query's whole answer by ordinary paging, as a reader should hold it. */
export async function answerOf(client, query) {
  const key = idKeyOf(query);
  const node = { ...query.node, fields: [...new Set([key, ...(query.node?.fields ?? [])])] };
  const nodes = new Map();
  for (let page; !page || page.hasMore;) {
    ({ page } = await client.graph([
      { ...query, node, alias: 'page', limit: 1000, after: page?.lastCursor },
    ]));
    for (const each of page.nodes) nodes.set(each[key], each);
  }
  return nodes;
}

/** Waits until the assertions pass. */
export const eventually = (check, timeoutMs?) => waitFor(async () => (await check(), true), timeoutMs);

/** A webhook's receiver on loopback. `respond` gives the status, or a promise of it. */
export async function startReceiver() {
  const receiver = {
    /** Every request, whatever its answer. */
    attempts: [],
    /** The verified payloads that were answered with a 2xx. */
    deliveries: [],
    respond: () => 204,
    onDelivery() {},
    stop: () => (server.closeAllConnections(), server.close()),
  };
  const server = createServer(async (request, response) => {
    const body = await request.toArray().then(
      (pieces) => Buffer.concat(pieces).toString(),
      () => undefined,
    );
    if (body === undefined) return;
    const attempt = { path: request.url, headers: request.headers, body };
    receiver.attempts.push(attempt);
    const status = await receiver.respond(attempt, response);
    if (status < 300) {
      receiver.deliveries.push(
        new Webhook(await waitFor(() => receiver.secret)).verify(body, request.headers),
      );
      receiver.onDelivery(receiver.deliveries.at(-1));
    }
    response.writeHead(status).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(receiver, { url: `http://127.0.0.1:${server.address().port}/hook` });
}
