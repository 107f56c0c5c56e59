import { addTag, apply, createOrder, deliveryWith, holdLock, setChannel, startOrdna } from '#testing';
import { historyOf, idOf, nodesOf, orderOf, outcomeOf, times } from './reading.js';

let ordna, owner;
beforeAll(async () => {
  ordna = await startOrdna({ replicas: { actors: 2, 'search-indexer': 0 } });
  owner = ordna.owner;
});
afterAll(() => ordna?.stop());

const send = (id, messages, headers?) => owner.post(`/resources/actors/order/${id}`, messages, headers);

describe('concurrent writers', () => {
  test('lose nothing, and leave connections for other actors while they wait', async () => {
    const id = idOf(await owner.actor('order', 'new', [createOrder('C1')]));
    const release = await holdLock(
      ordna.database,
      `select from event_streams where stream_id = '${id}' for update`,
    );
    const writes = times(50, (index) =>
      owner.actor('order', index % 2 ? id : 'C1', [apply(addTag(`t${index}`))]),
    );
    for (let other = 0; other < 5; other++) await owner.actor('order', 'new', [createOrder()]);
    await release();
    await writes;
    expect((await orderOf(owner, 'C1', ['tags'])).tags).toHaveLength(50);

    const stamps = (await historyOf(owner, 'order', id)).map((checkpoint) => checkpoint.timestamp);
    expect(stamps).toHaveLength(51);
    expect(stamps.toSorted()).toEqual(stamps);
  });

  test('do not read the history that a snapshot covers', async () => {
    const id = idOf(await owner.actor('order', 'new', [createOrder('C2')]));
    await times(35, (index) => owner.actor('order', id, [apply(addTag(`t${index}`))]));
    await ordna.database.query('delete from event_commits where stream_id = $1 and version <= 32', [id]);
    await owner.actor('order', id, [apply(addTag('last'))]);
    expect((await orderOf(owner, 'C2', ['tags'])).tags).toHaveLength(36);
  });

  test('have one winner for an ETag, a number and the id of a part', async () => {
    const outcomes = async (write) => (await times(6, write)).map(outcomeOf).sort();
    const oneWins = (refusal) => [200, ...Array(5).fill(refusal)];
    const etag = (await send('new', [createOrder('C3')])).headers.get('etag');
    const delivery = deliveryWith();
    expect(await outcomes((index) => send('C3', [apply(addTag(`t${index}`))], { 'if-match': etag }))).toEqual(
      oneWins('409 CONFLICT'),
    );
    expect(await outcomes(() => send('new', [createOrder('C4')]))).toEqual(oneWins('409 ALREADY_EXISTS'));
    expect(await outcomes(() => send('new', [createOrder(undefined, ...delivery)]))).toEqual(
      oneWins('409 DUPLICATE_ID'),
    );
  });

  test('that keep losing are told to try again', async () => {
    await ordna.database.query(`
      create function lose() returns trigger language plpgsql as $$ begin raise deadlock_detected; end $$;
      create trigger lose before insert on orders execute function lose()`);
    const response = await send('C5', [createOrder()]);
    await ordna.database.query('drop function lose cascade');
    expect([outcomeOf(response), response.headers.get('retry-after')]).toEqual(['503 OVERLOADED', '1']);
    expect(outcomeOf(await send('C5', [createOrder()]))).toBe(200);
  });

  test('with one Idempotency-Key get the first answer', async () => {
    const headers = { 'idempotency-key': 'once' };
    const messages = [createOrder(undefined, setChannel('once'))];
    expect((await send('new', [apply()], headers)).status).toBe(404);
    const answers = await times(8, () => send('new', messages, headers));
    expect(new Set(answers.map(({ text, headers }) => text + headers.get('ordna-position'))).size).toBe(1);
    expect(await nodesOf(owner, 'orders', "channelKey == 'once'", ['orderId'])).toHaveLength(1);
    expect(outcomeOf(await send('new', [createOrder()], headers))).toBe('422 IDEMPOTENCY_KEY_REUSED');

    const other = await ordna.userWith(['actors']);
    expect(idOf((await other.post('/resources/actors/order/new', messages, headers)).body)).not.toBe(
      idOf(answers[0].body),
    );
  });
});
