import { apply, bodyOf, createOrder, startOrdna } from '#testing';
import * as fc from 'fast-check';
import { pictureOf } from '../../../apps/console/src/order/history/picture-of.js';
import { readHistory } from '../../../apps/console/src/order/history/read-history.js';
import { sentencesOf } from '../../../apps/console/src/order/history/sentences.js';
import { idOf } from '../../writing/reading.js';

let ordna;
beforeAll(async () => (ordna = await startOrdna()));
afterAll(() => ordna?.stop());

const text = fc.constantFrom('a', 'b', null);
const amount = fc.constantFrom(1, 2.5, 10);
const commands = (deliveryId, orderLineId, noteId) =>
  fc.oneof(
    fc.record({ type: fc.constant('setInvoiceAddress'), name: text, city: text }, { requiredKeys: ['type'] }),
    text.map((city) => ({ type: 'setDeliveryAddress', deliveryId, city })),
    text.map((value) => ({ type: 'setCustomerNumber', value })),
    text.map((gift) => ({ type: 'setDynamicFields', fields: { gift } })),
    fc.record({ type: fc.constantFrom('addTag', 'removeTag'), key: fc.constantFrom('x', 'y') }),
    amount.map((quantity) => ({ type: 'setOrderLineQuantity', orderLineId, quantity })),
    fc
      .tuple(amount, fc.option(fc.constant(0.25)))
      .map(([unitPrice, taxFactor]) => ({ type: 'setOrderLinePrice', orderLineId, unitPrice, taxFactor })),
    amount.map((unitPrice) => ({
      type: 'createOrderLine',
      deliveryId,
      orderLineId,
      productNumber: 'P',
      quantity: 1,
      unitPrice,
    })),
    fc.constantFrom(
      { type: 'deleteOrderLine', orderLineId },
      { type: 'addNote', noteId, text: 'Hello' },
      { type: 'deleteNote', noteId },
      { type: 'completeDelivery', deliveryId },
      { type: 'setOrderState', orderState: 'confirmed' },
    ),
  );

async function graphPicture(id) {
  const parts = {
    deliveries: 'deliveryId deliveryNumber deliveryState deliveryAddress shippingPrice',
    orderLines: 'orderLineId productNumber quantity unitPrice taxFactor',
    notes: 'noteId text',
  };
  const navigate = Object.entries(parts).map(([edge, fields]) => ({
    edge,
    node: { fields: fields.split(' ') },
  }));
  const fields = 'currencyCode taxIncluded orderState customerNumber invoiceAddress tags dynamic'.split(' ');
  const query = { edge: 'orders', filter: `orderId == '${id}'`, node: { fields, navigate } };
  return pictureOf(bodyOf(await ordna.owner.post('/resources/graph', [query])).orders.nodes[0]);
}

/** The order in which a sentence lists a new part's values means nothing. */
const said = (changes, picture) =>
  sentencesOf(
    changes.toSorted((a, b) => a.field.localeCompare(b.field)),
    picture,
  )
    .map((pieces) => pieces.map((piece) => piece.value ?? piece).join(''))
    .sort();

test('each step of a history says just what the graph showed before and after it, through rewinds too', async () => {
  for (let seed = 1; seed <= 25; seed++) {
    const [deliveryId, orderLineId, noteId] = [1, 2, 3].map(() => crypto.randomUUID());
    const line = {
      type: 'createOrderLine',
      deliveryId,
      orderLineId,
      productNumber: 'P',
      quantity: 3,
      unitPrice: 4,
      taxFactor: 0.1,
    };
    const id = idOf(
      await ordna.owner.actor('order', 'new', [
        createOrder(null, { type: 'createDelivery', deliveryId }, line),
      ]),
    );
    const checkpoints = async () =>
      (await ordna.owner.actor('order', id, [{ type: 'getCheckpoints' }])).data.getCheckpoints;
    const step = fc.oneof(
      {
        weight: 3,
        arbitrary: fc.array(commands(deliveryId, orderLineId, noteId), { minLength: 1, maxLength: 3 }),
      },
      { weight: 1, arbitrary: fc.nat() },
    );
    const shown = await graphPicture(id);
    const expected = [];
    for (const next of await fc.sample(step, { seed, numRuns: 20 })) {
      const before = await checkpoints();
      const message = Array.isArray(next)
        ? apply(...next)
        : { type: 'rewind', body: { checkpointId: before[next % before.length].checkpointId } };
      // Some are refused, such as a change of a deleted line, and leave no step.
      await ordna.owner.post(`/resources/actors/order/${id}`, [message]);
      if ((await checkpoints()).length === before.length) continue;
      shown.become(await graphPicture(id));
      expected.push(said(shown.takeChanges(), shown));
    }
    const all = await checkpoints();
    const { steps, picture } = readHistory(all, all[0].events[0].currencyCode);
    expect(expected.length).toBeGreaterThan(3);
    expect({ seed, said: steps.slice(1).map(({ changes }) => said(changes, picture)) }).toEqual({
      seed,
      said: expected,
    });
  }
});
