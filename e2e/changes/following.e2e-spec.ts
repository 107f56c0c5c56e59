import { OrdnaClient } from '#client';
import { addTag, apply, createOrder, deliveryWith, setChannel, startOrdna, waitFor } from '#testing';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cliOf } from '../cli/cli-process.js';
import { grant } from '../graph/support/grant-oracle.js';
import { unique } from '../iam/iam-api.js';
import { eventually } from './support/copies.js';

let ordna, owner, cli;

beforeAll(async () => {
  ordna = await startOrdna();
  ({ owner } = ordna);
  cli = cliOf(ordna);
});
afterAll(() => ordna?.stop());

const newOrder = (number, channel, ...commands) =>
  owner.actor('order', 'new', [createOrder(number, setChannel(channel), ...commands)]);
const read = (file) => readFileSync(join(cli.folder, file), 'utf8');
const linesOf = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
const summaryOf = (text) =>
  linesOf(text).map(({ orderNumber, _removed }) => (_removed ? 'removed' : orderNumber));

test("the client's iterators catch up, and follow through a restart", async () => {
  const channel = unique();
  const client = new OrdnaClient({ url: ordna.url, token: owner.token });
  const query = {
    edge: 'orders',
    filter: `channelKey == '${channel}'`,
    limit: 1,
    node: { fields: ['orderNumber'] },
  };
  for (const number of ['A1', 'A2']) await newOrder(number, channel);
  const pages = await Array.fromAsync(client.changes.pages(query));
  expect(pages.map(({ nodes }) => nodes[0].orderNumber)).toEqual(['A2', 'A1']);

  const [stopping, numbers, counts, retries] = [new AbortController(), [], [], []];
  const options = {
    signal: stopping.signal,
    cursor: pages.at(-1).cursor,
    onRetry: (error) => retries.push(error),
  };
  const collect = async (events, take) => {
    for await (const event of events) take(event);
  };
  const following = [
    collect(client.changes.follow(query, options), ({ nodes }) =>
      numbers.push(...nodes.map(({ orderNumber }) => orderNumber)),
    ),
    collect(client.changes.live([{ ...query, count: true }], options), (event) =>
      counts.push(event.answer?.orders.totalCount ?? event.type),
    ),
  ];
  await newOrder('A3', channel);
  await waitFor(() => numbers.length === 1 && counts.at(-1) === 3);
  await ordna.restartWith({});
  await newOrder('A4', channel);
  await eventually(() => expect([numbers, counts.at(-1)]).toEqual([['A3', 'A4'], 4]));
  expect([counts.includes('disconnected'), retries.length > 0]).toEqual([true, true]);
  stopping.abort();
  await Promise.all(following);
});

test('`export --follow` goes on where it stopped, also after a kill that left half a line', async () => {
  const channel = unique();
  const args = [
    'export',
    'orders',
    '--filter',
    `channelKey == '${channel}'`,
    '--follow',
    '--cursor-file',
    'b.cursor',
    '-o',
    'b.jsonl',
  ];
  await newOrder('B1', channel, ...deliveryWith(...Array(450).fill({})));
  const first = cli.start(args);
  await waitFor(() => read('b.cursor'));
  expect(linesOf(read('b.jsonl'))[0].deliveries[0].orderLines).toHaveLength(450);
  first.child.kill('SIGKILL');
  await first.ended;
  appendFileSync(join(cli.folder, 'b.jsonl'), '{"orderNumber":"torn');

  await newOrder('B2', channel);
  const second = cli.start(args);
  await eventually(() => expect(summaryOf(read('b.jsonl'))).toEqual(['B1', 'B2']));
  await owner.actor('order', 'B1', [{ type: 'delete' }]);
  await waitFor(() => summaryOf(read('b.jsonl')).length === 3);
  second.child.kill('SIGINT');
  expect(await second.ended).toMatchObject({
    status: 0,
    stderr: 'Exported 1 changed and 1 removed orders.\n',
  });
  const lines = linesOf(read('b.jsonl'));
  expect(lines[2]).toEqual({ orderId: lines[0].orderId, _removed: true });
});

test('`--cursor-file` alone writes what is new and ends, and says what to do when it cannot', async () => {
  const channel = unique();
  const user = await ordna.userWith(['channelKey@graph'], { channelKey: [channel] });
  const run = (...more) =>
    cli.run(['export', 'orders', '--fields', 'orderNumber', '--cursor-file', 'c.cursor', ...more], {
      env: { ORDNA_TOKEN: user.token },
    });
  for (const number of ['C1', 'C2']) await newOrder(number, channel);
  expect(summaryOf((await run()).stdout)).toEqual(['C2', 'C1']);
  await owner.actor('order', 'C1', [apply(addTag('gift'))]);
  expect([summaryOf((await run()).stdout), (await run()).stdout]).toEqual([['C1'], '']);

  const refusal = (pattern) => ({ status: 1, stdout: '', stderr: expect.stringMatching(pattern) });
  writeFileSync(join(cli.folder, 'kept.jsonl'), 'kept');
  expect(await run('--filter', 'orderTotal > 0', '-o', 'kept.jsonl')).toEqual(
    refusal(/another query.*delete c\.cursor/),
  );
  expect(await run('--cursor-file', 'kept.jsonl')).toEqual(refusal(/not a cursor file/));
  expect(await run('--format', 'csv')).toEqual(refusal(/JSON Lines/));
  expect(read('kept.jsonl')).toBe('kept');
  await grant(ordna, user, ['graph']);
  expect(await run()).toEqual(refusal(/rights have changed.*delete c\.cursor/));
});
