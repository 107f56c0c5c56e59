import { serviceProcess } from '#processes';
import { bodyOf, createOrder, environmentWithoutOrdna, waitFor, within } from '#testing';
import { randomUUID } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Far less than the two minutes of a hang, and far more than a slow machine needs. */
export const PROMPT_MS = 20_000;

export const healthOf = async (ordna) => (await ordna.client().get('/health/ready')).body;
export const write = (client, number) => client.post('/resources/actors/order/new', [createOrder(number)]);
export const uniqueWord = () => `w${randomUUID().slice(0, 8)}`;

export async function numbersFound(client, query) {
  const { orders } = await client.graph([{ edge: 'orders', ...query, node: { fields: ['orderNumber'] } }]);
  return orders.nodes.map(({ orderNumber }) => orderNumber);
}

export function expectDown(ordna, part, reason) {
  return waitFor(async () => {
    const health = await healthOf(ordna);
    expect(health.down).toContain(part);
    expect(health.reasons[part]).toMatch(reason);
    return health;
  });
}

/** Every kind of work gets done: writes, queries, indexing and mail. It allows no 503. */
export async function expectWorking(ordna) {
  const { owner } = ordna;
  const numbers = Array.from({ length: 12 }, uniqueWord);
  for (const answer of await Promise.all(numbers.map((number) => write(owner, number)))) bodyOf(answer);
  for (const number of numbers.slice(0, 2)) {
    expect(await numbersFound(owner, { phrase: number })).toEqual([number]);
  }
  const mail = { to: 'ann@example.com', category: 'test', subject: 'Hello', bodyText: 'Hello' };
  const { sendingId } = bodyOf(await owner.post('/resources/sendings', mail));
  const sent = { edge: 'sendings', filter: `sendingId == ${sendingId} and status == 'sent'`, count: true };
  await waitFor(async () => (await owner.graph([sent])).sendings.totalCount === 1, 60_000);
}

/** Until the work gets done again, every answer is prompt, and is right or a 503. No process has ended. */
export async function expectRecovery(ordna) {
  await waitFor(async () => {
    const number = uniqueWord();
    const search = [{ edge: 'orders', phrase: number, node: { fields: ['orderNumber'] } }];
    const statuses = [];
    for (const ask of [
      () => write(ordna.owner, number),
      () => ordna.owner.post('/resources/graph', search),
    ]) {
      statuses.push((await within(PROMPT_MS, ask()).catch(() => ({ status: 'hung' }))).status);
    }
    const fault = statuses.find((status) => status !== 200 && status !== 503);
    return fault ?? (statuses.every((status) => status === 200) && 200);
  }, 90_000).then((outcome) => expect(outcome).toBe(200));
  await waitFor(async () => (await healthOf(ordna)).status === 'ready');
  await waitFor(() => expectWorking(ordna).then(() => true), 60_000);
  await expectWorking(ordna);
  expect(ordna.logs().filter(({ level }) => level === 'fatal')).toEqual([]);
}

/** Starts one service with other settings. Gives its log once it has ended, or once that shows `awaited`. */
export async function logOfStart(service, environment, awaited) {
  const folder = await mkdtemp(join(tmpdir(), 'ordna-start-'));
  const process = serviceProcess(service, [service], folder, {
    ...environmentWithoutOrdna(),
    ...environment,
  });
  let outcome;
  const started = process.start().then(
    () => (outcome = 'started'),
    () => (outcome ??= 'ended'),
  );
  try {
    await waitFor(() => outcome ?? (awaited?.test(process.log.tail()) && (outcome = 'waiting')), 60_000);
    return { outcome, log: process.log.tail() };
  } finally {
    await process.kill();
    await started;
    await rm(folder, { recursive: true, force: true });
  }
}
