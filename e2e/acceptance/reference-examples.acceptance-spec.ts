import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { bodyOf, startOrdna } from '#testing';

// Hantera's pages are not ours to copy, so their examples are read from a saved copy, beside the sample data.
const FOLDER = resolve(process.env.ORDNA_SAMPLE_DATA || '../shared/data', '../reference');
if (!existsSync(FOLDER)) {
  throw new Error(
    `Missing ${FOLDER}, with saved pages of Hantera's documentation. It belongs beside the folder ORDNA_SAMPLE_DATA.`,
  );
}
const pages = readdirSync(FOLDER).map((name) => readFileSync(join(FOLDER, name), 'utf8'));

/** From the bracket at the start of the text to the one that closes it. */
function leadingJson(text) {
  let depth = 0;
  const end = [...text].findIndex(
    (character) => (depth += '[{'.includes(character) - ']}'.includes(character)) === 0,
  );
  return text.slice(0, end + 1);
}

const examples = pages.flatMap((page) =>
  [...page.matchAll(/POST \S*?(\/resources\/graph(?:\/query)?)[^[{]*/g)].map((found) => ({
    path: found[1],
    body: leadingJson(page.slice(found.index + found[0].length)),
  })),
);

let ordna;
const numbersIn = ({ orders }) => orders.nodes.map(({ orderNumber }) => orderNumber);
async function answersTo(isWanted) {
  const wanted = examples.filter(({ body }) => isWanted(body));
  expect(wanted.length).toBeGreaterThan(0);
  return Promise.all(wanted.map(async ({ path, body }) => bodyOf(await ordna.owner.post(path, body))));
}

beforeAll(async () => {
  ordna = await startOrdna();
  const create = (orderNumber, ...commands) =>
    ordna.owner.actor('order', 'new', [
      { type: 'create', body: { currencyCode: 'USD', taxIncluded: true, orderNumber, commands } },
    ]);
  const deliveryId = crypto.randomUUID();
  await create('ORD1234');
  await create(
    'ORD2',
    { type: 'createDelivery', deliveryId, shippingPrice: 5 },
    { type: 'setDeliveryAddress', deliveryId, name: 'John Doe' },
    { type: 'setDeliveryDynamicFields', deliveryId, fields: { myDynamicField: 'set' } },
    { type: 'createOrderLine', deliveryId, productNumber: 'P1', quantity: 3, unitPrice: 0.1 },
    { type: 'setOrderState', orderState: 'confirmed' },
  );
  const properties = { name: 'Kim', email: 'kim@company.com' };
  bodyOf(await ordna.owner.put(`/resources/iam/principals/${crypto.randomUUID()}`, { properties }));
});
afterAll(() => ordna?.stop());

it('finds all the graph examples', () => expect(examples).toHaveLength(7));

it('answers the searches by order number', async () => {
  for (const answer of await answersTo((body) => body.includes('ORD1234')))
    expect(numbersIn(answer)).toEqual(['ORD1234']);
});

it('answers the nested searches', async () => {
  for (const { orders } of await answersTo((body) => body.includes('John Doe'))) {
    expect(orders.nodes).toMatchObject([
      { orderNumber: 'ORD2', deliveries: { nodes: [{ deliveryAddress: { name: 'John Doe' } }] } },
    ]);
  }
});

it('answers the nested query', async () => {
  const [{ o }] = await answersTo((body) => body.includes('myDynamicField'));
  const orderLines = {
    nodes: [{ orderLineNumber: '1', productNumber: 'P1', quantity: 3, orderLineTotal: 0.3 }],
  };
  const d = { nodes: [{ shippingTotal: 5, dynamic: { myDynamicField: 'set' }, orderLines }] };
  expect(o.nodes).toMatchObject([
    { orderNumber: 'ORD2', orderTotal: 5.3, invoiceAddress: { name: null }, d },
  ]);
  expect(o).not.toHaveProperty('totalCount');
});

it('answers the query for identities', async () => {
  const [{ nodes }] = await answersTo((body) => body.includes('endsWith'));
  expect(nodes).toMatchObject([{ type: 'principal', email: 'kim@company.com' }]);
});
