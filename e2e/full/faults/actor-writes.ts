import { apply, bodyOf, create, createOrder } from '#testing';
import { randomUUID } from 'node:crypto';

const item = (marker) => ({ type: 'createItem', itemTypeKey: 'part', dynamic: { marker } });

/** Writes that would leave a second row if they were applied twice, each with the SQL for its markers. */
const WRITES = [
  [
    'order/new',
    (marker) => createOrder(null, { type: 'setCustomerNumber', value: marker }),
    'customer_number from orders',
  ],
  [
    'payment/new',
    (marker) => create({ currencyCode: 'SEK', externalReference: marker }),
    'external_reference from payments',
  ],
  ['sku/new', (marker) => create({ name: marker }), 'name from skus'],
  [
    'asset/new',
    (marker) => create({ typeKey: 'kit', externalReference: marker }),
    'external_reference from assets',
  ],
  ['asset/BUSY', (marker) => apply(item(marker)), `dynamic->>'marker' from asset_items`],
  [
    'ticket/new',
    (marker) => create({ typeKey: 'kit', externalReference: marker }),
    'external_reference from tickets',
  ],
  ['ticket/BUSY', (marker) => apply({ type: 'addNote', text: marker }), 'text from notes'],
];
const AT_ONCE = 3;

/** Writes to every kind of actor, a few at once so that new ones share commits, and keeps a ledger of them. */
export class ActorWrites {
  acknowledged = new Set();
  /** Sent without an Idempotency-Key, and not answered. They may be stored or not. */
  doubtful = new Set();
  charges = 0;

  constructor(client) {
    this.client = client;
  }

  static async prepare({ owner }) {
    for (const type of ['asset', 'ticket']) {
      const items = { part: { graphSetName: `${type}Parts`, edgeName: 'parts' } };
      bodyOf(
        await owner.put(`/resources/registry/actors/${type}/types/kit`, {
          graphSetName: `${type}Kits`,
          items,
        }),
      );
      await owner.actor(type, 'BUSY', [create({ typeKey: 'kit' })]);
    }
    await owner.actor('payment', 'BUSY', [create({ currencyCode: 'SEK' })]);
  }

  async step(dice) {
    const [actor, messageOf] = dice.pick(WRITES);
    const count = actor.endsWith('/new') ? AT_ONCE : 1;
    await Promise.all([
      ...Array.from({ length: count }, () => this.write(dice, `/resources/actors/${actor}`, messageOf)),
      dice.below(4) === 0 && this.charge(dice),
    ]);
  }

  async write(dice, path, messageOf) {
    const marker = `ledger${randomUUID().replaceAll('-', '')}`;
    const answer = await (dice.below(3) === 0
      ? this.client.send(dice, path, [messageOf(marker)])
      : this.client.insist(dice, path, [messageOf(marker)], { headers: { 'idempotency-key': marker } }));
    (answer ? this.acknowledged : this.doubtful).add(marker);
  }

  async charge(dice) {
    const headers = { 'idempotency-key': randomUUID() };
    await this.client.insist(
      dice,
      '/resources/actors/payment/BUSY',
      [{ type: 'charge', body: { amount: 1 } }],
      { headers },
    );
    this.charges++;
  }

  async expectStoredOnce({ database }) {
    const all = WRITES.map(([, , source]) => `select ${source}`).join(' union all ');
    const rows = await database.query(`select marker from (${all}) stored (marker) where marker ^@ 'ledger'`);
    const stored = rows.map(({ marker }) => marker);
    expect(stored.length).toBe(new Set(stored).size);
    expect(new Set(stored).difference(this.doubtful)).toEqual(this.acknowledged);
    const [{ balance }] = await database.query(
      `select charged_balance as balance from payments where payment_number = 'BUSY'`,
    );
    expect(Number(balance)).toBe(this.charges);
  }
}
