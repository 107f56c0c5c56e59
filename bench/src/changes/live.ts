import { SERVICE_NAMES } from '#contracts';
import { waitFor, type TestSystem } from '#testing';
import { once } from 'node:events';
import { request, type IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { pointJson } from '../graph-queries.js';
import type { Installation } from '../installation.js';
import { postJson } from '../keep-alive-client.js';
import type { Run } from '../report.js';
import { median, millisecondsOf } from '../timing.js';
import { requestsPerSecond } from '../wrk.js';
import { newestOrders, renumber } from './writes.js';

const WARM_UP_WRITES = 150;
const WRITES = 100;
const SUBSCRIBERS = 1000;
const QUERIES = 20;
const WRITES_PER_SECOND = 10;
const ROUNDS = 3;
const SECONDS = 5;

/** Each of these shows the newest order, so that a write to it changes every answer. */
const dashboard = (limit: number) => [
  { edge: 'orders', limit, node: { fields: ['orderNumber', 'customerNumber', 'orderState', 'orderTotal'] } },
];

async function subscribe({ url, owner }: TestSystem, query: unknown): Promise<IncomingMessage> {
  const headers = {
    authorization: `Bearer ${owner.token}`,
    accept: 'text/event-stream',
    'content-type': 'application/json',
  };
  const sent = request(`${url}/resources/graph`, { method: 'POST', headers, agent: false }).end(
    JSON.stringify(query),
  );
  const [stream] = (await once(sent, 'response')) as [IncomingMessage];
  if (stream.statusCode !== 200) throw new Error(`A subscription got ${stream.statusCode}`);
  return stream.on('error', () => undefined);
}

export async function measureLiveLatency(installation: Installation, run: Run): Promise<void> {
  const { ordna } = installation;
  const [id = ''] = await newestOrders(ordna, 1);
  const query = dashboard(10);
  const [own, other]: [number[], number[]] = [[], []];
  const alone = async (work: () => Promise<unknown>) => {
    await installation.indexesCaughtUp();
    await sleep(20);
    return millisecondsOf(work);
  };
  for (let at = 0; at < WARM_UP_WRITES + WRITES; at++) {
    // The baseline has no subscriber, whose run would slow it down.
    other.push(
      await alone(() =>
        renumber(ordna, id).then(() => postJson(`${ordna.url}/resources/graph`, ordna.owner.token!, query)),
      ),
    );
    const stream = await subscribe(ordna, query);
    let text = '';
    stream.on('data', (piece: Buffer) => (text += piece.toString()));
    own.push(
      await alone(async () => {
        const value = await renumber(ordna, id);
        while (!text.includes(value)) await once(stream, 'data');
      }),
    );
    stream.destroy();
  }
  const [ordnaMs, otherMs] = [median(own.slice(-WRITES)), median(other.slice(-WRITES))];
  run.add({
    work: 'A write until a live query shows it; that write and that query',
    unit: 'ms',
    ordna: ordnaMs,
    other: otherMs,
  });
}

export async function measureSubscribers(installation: Installation, run: Run): Promise<void> {
  const { ordna, folder } = installation;
  const [id = ''] = await newestOrders(ordna, 1);
  const sample = 'select order_number as number from orders order by md5(order_number) limit 20000';
  const numbers = await ordna.database.query<{ number: string }>(sample);
  const lookups = {
    url: `${ordna.url}/resources/graph`,
    token: ordna.owner.token,
    bodies: numbers.map(({ number }) => pointJson(number)),
  };
  const underWrites = async () => {
    const writes: Promise<string>[] = [];
    const writer = setInterval(() => writes.push(renumber(ordna, id)), 1000 / WRITES_PER_SECOND);
    const rate = await requestsPerSecond(lookups, SECONDS, folder).finally(() => clearInterval(writer));
    await Promise.all(writes);
    return rate;
  };

  const [own, other, settling, pushes]: [number[], number[], number[], number[]] = [[], [], [], []];
  await underWrites();
  for (let round = 0; round < ROUNDS; round++) {
    other.push(await underWrites());
    const streams: IncomingMessage[] = [];
    while (streams.length < SUBSCRIBERS)
      streams.push(
        ...(await Promise.all(
          Array.from({ length: QUERIES }, (_, at) => subscribe(ordna, dashboard(at + 1))),
        )),
      );
    const latest = streams.map(() => '');
    let answers = 0;
    for (const [at, stream] of streams.entries()) {
      stream.on('data', (piece: Buffer) => {
        if (!piece.includes('customerNumber')) return;
        latest[at] = piece.toString();
        answers++;
      });
    }
    own.push(await underWrites());
    pushes.push(answers / SECONDS);
    const last = await renumber(ordna, id);
    settling.push(await millisecondsOf(() => waitFor(() => latest.every((text) => text.includes(last)))));
    for (const stream of streams) stream.destroy();
  }
  const crowd = `${SUBSCRIBERS} subscribers`;
  run.add({
    work: `Lookups beside ${crowd}; beside the writes alone`,
    unit: 'requests/s',
    ordna: median(own),
    other: median(other),
  });
  run.add({ work: `Answers sent to ${crowd} meanwhile`, unit: 'answers/s', ordna: median(pushes) });
  run.add({ work: `Until ${crowd} have the last write`, unit: 'ms', ordna: median(settling) });
  const peak = Math.max(...SERVICE_NAMES.map((service) => installation.peakMegabytes(service)));
  run.add({ work: `Peak memory of any service, with ${crowd}`, unit: 'MB', ordna: peak });
}
