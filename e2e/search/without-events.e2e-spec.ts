import { createOrder, holdLock, startOrdna } from '#testing';

let ordna;
beforeAll(async () => (ordna = await startOrdna()));
afterAll(() => ordna?.stop());

test('a search that waits gets its write indexed while no change event arrives, as during an election in NATS', async () => {
  const { database, owner } = ordna;
  // No change is ever overdue, and none can be numbered and published.
  await database.query(`
    create function postpone() returns trigger language plpgsql as $$ begin new.published_at := 'infinity'; return new; end $$;
    create trigger postpone before insert on pending_changes for each row execute function postpone()`);
  const release = await holdLock(database, `select pg_advisory_xact_lock(hashtext('ordna.change-log'))`);
  try {
    for (const number of ['FIRST', 'SECOND']) {
      await owner.actor('order', number, [createOrder()]);
      const { orders } = await owner.graph([
        { edge: 'orders', phrase: number, node: { fields: ['orderNumber'] } },
      ]);
      expect(orders.nodes).toEqual([{ orderNumber: number }]);
    }
  } finally {
    await release();
  }
});
