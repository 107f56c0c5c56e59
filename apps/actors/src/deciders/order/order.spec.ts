import { exactNumber, parseJson } from '#json';
import { DEFAULT_LIMITS } from '#settings';
import * as fc from 'fast-check';
import { ACTOR_KINDS } from '../../actor-kinds.js';
import { fact, given } from '../../actor/decider-scenario.js';
import { createOrder } from './order-decider.js';

const orderKind = ACTOR_KINDS.order;
const created = (terms = {}) => createOrder({ currencyCode: 'SEK', taxIncluded: true, ...terms }, 'O1');
const delivery = (deliveryId = 'd', shippingPrice = 0) =>
  fact('DeliveryCreated', { deliveryId, shippingPrice });
const terms = { deliveryId: 'd', productNumber: 'P', quantity: 1, unitPrice: 10 };
const line = (data = {}) => fact('OrderLineCreated', { orderLineId: 'l', ...terms, ...data });
const order = (...events) => given(orderKind, [created(), delivery(), line(), ...events]);

const confirmed = fact('OrderConfirmed');
const cancelled = fact('OrderCancelled');
const d = { deliveryId: 'd' };
const l = { orderLineId: 'l' };
const fields = { gift: true };
const price = { unitPrice: 10, amount: 9, discountTotal: 1 };
const adjustment = (kind, amount) => fact('AdjustmentCreated', { adjustmentId: kind, kind, amount });

describe('a command', () => {
  test.each([
    ['setOrderState', { orderState: 'confirmed' }, confirmed],
    ['setOrderState', { orderState: 'cancelled' }, cancelled],
    ['setChannelKey', { value: 'web' }, fact('ChannelKeySet', { channelKey: 'web' })],
    ['setCustomerNumber', { value: '007' }, fact('CustomerNumberSet', { customerNumber: '007' })],
    ['setInvoiceAddress', { name: 'Ann' }, fact('InvoiceAddressSet', { address: { name: 'Ann' } })],
    ['setDynamicFields', { fields }, fact('DynamicFieldsSet', { fields })],
    ['addTag', { key: 'vip' }, fact('TagAdded', { key: 'vip' })],
    ['linkPayment', { paymentId: 'p' }, fact('PaymentLinked', { paymentId: 'p' })],
    [
      'setDeliveryAddress',
      { ...d, city: 'Ås' },
      fact('DeliveryAddressSet', { ...d, address: { city: 'Ås' } }),
    ],
    ['setDeliveryDynamicFields', { ...d, fields }, fact('DeliveryDynamicFieldsSet', { ...d, fields })],
    ['completeDelivery', d, fact('DeliveryCompleted', d)],
    ['cancelDelivery', d, fact('DeliveryCancelled', d)],
    ['setTaxIncluded', { value: false }, fact('TaxIncludedSet', { taxIncluded: false })],
    ['setShippingPrice', { ...d, shippingPrice: 5 }, fact('ShippingPriceSet', { ...d, shippingPrice: 5 })],
    ['setOrderLinePrice', { ...l, ...price }, fact('OrderLinePriceSet', { ...l, ...price })],
    [
      'setOrderLineDescription',
      { ...l, value: 'Mug' },
      fact('OrderLineDescriptionSet', { ...l, description: 'Mug' }),
    ],
    ['setOrderLineQuantity', { ...l, quantity: -2 }, fact('OrderLineQuantitySet', { ...l, quantity: -2 })],
    ['setOrderLineDynamicFields', { ...l, fields }, fact('OrderLineDynamicFieldsSet', { ...l, fields })],
  ])('%s %j gives its event once', (type, body, event) => {
    expect(order().when({ type, ...body })).toEqual([event]);
    expect(order(event).when({ type, ...body })).toEqual([]);
  });

  test('creates and deletes parts', () => {
    expect(order().when({ type: 'createDelivery' })).toEqual([
      { ...delivery('new-id'), deliveryNumber: 'D1' },
    ]);
    expect(order().when({ type: 'createOrderLine', ...terms })).toEqual([line({ orderLineId: 'new-id' })]);
    expect(order().when({ type: 'deleteOrderLine', ...l })).toEqual([fact('OrderLineDeleted', l)]);
  });

  test.each([
    [[confirmed], { type: 'setOrderState', orderState: 'pending' }, 'INVALID_COMMAND'],
    [[cancelled], { type: 'setOrderState', orderState: 'confirmed' }, 'INVALID_COMMAND'],
    [[cancelled], { type: 'createDelivery' }, 'INVALID_COMMAND'],
    [[cancelled], { type: 'createOrderLine', ...terms }, 'INVALID_COMMAND'],
    [[fact('DeliveryCompleted', d)], { type: 'cancelDelivery', ...d }, 'INVALID_COMMAND'],
    [[], { type: 'createDelivery', ...d }, 'DUPLICATE_ID'],
    [[], { type: 'createOrderLine', ...terms, ...l }, 'DUPLICATE_ID'],
    [[], { type: 'createOrderLine', ...terms, deliveryId: 'other' }, 'NOT_FOUND'],
    [[fact('OrderLineDeleted', l)], { type: 'deleteOrderLine', ...l }, 'NOT_FOUND'],
  ])('after %j, %j is refused', (events, command, code) => {
    expect(order(...events).when(command)).toBe(code);
  });

  test('keeps to the limit on lines, where a deleted line makes room', () => {
    const limits = { ...DEFAULT_LIMITS, orderLines: 1 };
    const events = [created(), delivery(), line()];
    const command = { type: 'createOrderLine', ...terms };
    expect(given(orderKind, events, { limits }).when(command)).toBe('LIMIT_EXCEEDED');
    expect(given(orderKind, [...events, fact('OrderLineDeleted', l)], { limits }).when(command)).toHaveLength(
      1,
    );
  });
});

describe('the rows', () => {
  test('merge addresses and dynamic fields, where null removes a key', () => {
    const address = (change) => fact('InvoiceAddressSet', { address: change });
    const dynamic = (json) => fact('DynamicFieldsSet', { fields: parseJson(json) });
    const { row } = order(
      address({ name: 'Ann', city: 'Ås' }),
      address({ city: null, phone: '1' }),
      dynamic('{"a":1,"b":2}'),
      dynamic('{"a":null,"__proto__":{"x":1.10}}'),
    );
    expect(row.invoice_address).toEqual({ name: 'Ann', phone: '1' });
    expect(JSON.stringify(row.dynamic)).toBe('{"b":2,"__proto__":{"x":1.10}}');
    expect(order(address({ name: 'Ann' }), address({ name: null })).row.invoice_address).toBeNull();
  });

  test('follow a new quantity', () => {
    expect(order(fact('OrderLineQuantitySet', { ...l, quantity: 2.5 })).row.order_total).toBe('25');
  });

  test('never reuse the number of a deleted line', () => {
    const { rowsOf } = order(fact('OrderLineDeleted', l), line({ orderLineId: 'next' }));
    expect(rowsOf('order_lines')).toMatchObject([{ id: 'next', order_line_number: '2' }]);
  });

  test('leave a delivery out of the total only if it was cancelled by itself', () => {
    const { row, rowsOf } = order(
      delivery('other', 5),
      line({ orderLineId: 'm', deliveryId: 'other', unitPrice: 100 }),
      fact('DeliveryCancelled', d),
      cancelled,
    );
    expect(rowsOf('deliveries').map((each) => each.delivery_state)).toEqual([
      'cancelled',
      'cancelledByOrder',
    ]);
    expect(row.order_total).toBe('105');
  });

  test.each([
    ['SEK', true, '2', '49.5', '0.25', '99', '19.8'],
    ['SEK', false, '1', '0.1', '0.25', '0.13', '0.03'],
    ['SEK', false, '-1', '0.1', '0.25', '-0.13', '-0.03'],
    ['SEK', false, '3', '0.001', '0.25', '0.003', '0'],
    ['JPY', false, '1', '105', '0.1', '116', '11'],
    ['KWD', true, '1', '1', '0.05', '1', '0.048'],
    ['SEK', true, '3', '12345678901234567.89', '0', '37037036703703703.67', '0'],
  ])('in %s with tax included %s, %s × %s at %s is %s with tax %s', (currencyCode, taxIncluded, ...texts) => {
    const [quantity, unitPrice, taxFactor] = texts.map(exactNumber);
    const events = [
      created({ currencyCode, taxIncluded }),
      delivery(),
      line({ quantity, unitPrice, taxFactor }),
    ];
    expect(given(orderKind, events).row).toMatchObject({ order_total: texts[3], order_tax_total: texts[4] });
  });

  test('round tax as integer arithmetic does', async () => {
    const scenario = [fc.boolean(), fc.integer({ min: -1e7, max: 1e7 }), fc.nat(100)] as const;
    const property = fc.property(...scenario, (taxIncluded, thousandths, percent) => {
      const divisor = taxIncluded ? 10 * (100 + percent) : 1000;
      const cents =
        Math.sign(thousandths) * Math.floor((2 * Math.abs(thousandths) * percent + divisor) / (2 * divisor));
      const priced = line({ unitPrice: thousandths / 1000, taxFactor: percent / 100 });
      const { row } = given(orderKind, [created({ taxIncluded }), delivery(), priced]);
      expect(row.order_tax_total).toBe(String(cents / 100));
    });
    await fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});

describe('adjustments', () => {
  const all = [
    adjustment('discount', -2),
    adjustment('tax', 1.6),
    adjustment('fee', 0.5),
    adjustment('unexplained', 0.01),
  ];

  test('count in the total, but for tax that the prices include', () => {
    const others = { order_tax_total: '1.6', order_discount_total: '2' };
    expect(order(...all).row).toMatchObject({ order_total: '8.51', ...others });
    const added = fact('TaxIncludedSet', { taxIncluded: false });
    expect(order(...all, added).row).toMatchObject({ order_total: '10.11', ...others });
  });

  test('are removed by their id', () => {
    const removal = { type: 'deleteAdjustment', adjustmentId: 'discount' };
    const events = order(...all).when(removal);
    expect(order(...all, ...events).row).toMatchObject({ order_total: '10.51', order_discount_total: '0' });
    expect(order(...all, ...events).when(removal)).toBe('NOT_FOUND');
    expect(
      order(...all).when({ type: 'createAdjustment', adjustmentId: 'fee', kind: 'fee', amount: 1 }),
    ).toBe('DUPLICATE_ID');
  });

  test('a discount that would raise the total needs a credit line', () => {
    const command = { type: 'createAdjustment', kind: 'discount', amount: 2 };
    expect(order().when(command)).toBe('INVALID_COMMAND');
    expect(order(line({ orderLineId: 'm', quantity: -1 })).when(command)).toMatchObject([{ amount: 2 }]);
  });
});

describe("a line's own amount", () => {
  const thirds = {
    ...terms,
    orderLineId: 'm',
    quantity: 3,
    unitPrice: 3.333333,
    amount: 10,
    discountTotal: 3,
  };
  const events = order().when({ type: 'createOrderLine', ...thirds });
  const lineAfter = (...more) => order(...events, ...more).rowsOf('order_lines')[1];

  test('is its total, although the quantity does not divide it', () => {
    expect(lineAfter()).toMatchObject({ order_line_total: '10', discount_total: 3 });
    expect(order(...events).row).toMatchObject({ order_total: '20', order_discount_total: '3' });
  });

  test('follows a new quantity, and goes with a new price', () => {
    const after = (command) => lineAfter(...order(...events).when({ orderLineId: 'm', ...command }));
    expect(after({ type: 'setOrderLineQuantity', quantity: 2 })).toMatchObject({
      order_line_total: '6.67',
      discount_total: 2,
    });
    expect(after({ type: 'setOrderLinePrice', unitPrice: 4 })).toMatchObject({
      order_line_total: '12',
      discount_total: 0,
    });
  });

  test('is taxed anew when prices no longer include tax', () => {
    const taxed = fact('OrderLinePriceSet', { orderLineId: 'm', unitPrice: 3, amount: 10, taxFactor: 0.25 });
    expect(lineAfter(taxed)).toMatchObject({ order_line_total: '10', tax_total: '2' });
    expect(lineAfter(taxed, fact('TaxIncludedSet', { taxIncluded: false }))).toMatchObject({
      order_line_total: '12.5',
      tax_total: '2.5',
    });
  });
});
