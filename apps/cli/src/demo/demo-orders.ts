import type { ActorCommand, Address, BatchEntry } from '#client';
import { v7 as uuid } from 'uuid';
import { PRODUCTS } from './catalogue.js';
import { MARKETS, type Market } from './markets.js';
import { Random } from './random.js';

export interface DemoOrder {
  orderNumber: string;
  order: BatchEntry<'order'>;
  payment?: BatchEntry<'payment'>;
}

interface Customer {
  number: string;
  market: Market;
  address: Address;
}

type Command = ActorCommand<'order'>;

export const DEMO_TAG = 'demo';

const HOUR_MS = 3_600_000;
const HOURS_BETWEEN_ORDERS = 2;
const RECENT_ORDERS = 60;

/** Oldest first, ending at `now`. Every call gives the same orders, apart from their ids and times. */
export function demoOrders(count: number, now: number): DemoOrder[] {
  const random = new Random(20_240_131);
  const customers = Array.from({ length: Math.ceil(count / 3) }, (_, index) => customerOf(random, index));
  return Array.from({ length: count }, (_, index) => {
    const age = count - index;
    const createdAt = new Date(
      now - (age - random.fraction()) * HOURS_BETWEEN_ORDERS * HOUR_MS,
    ).toISOString();
    const facts = { orderNumber: `W${100_001 + index}`, createdAt, isRecent: age <= RECENT_ORDERS };
    return orderOf(random, random.pick(customers), facts);
  });
}

function customerOf(random: Random, index: number): Customer {
  const market = random.pick(MARKETS);
  const name = nameIn(random, market);
  const [postalCode, city] = random.pick(market.cities);
  const mailbox = name
    .toLowerCase()
    .normalize('NFD')
    .replace(/[łıß]/g, (letter) => ({ ł: 'l', ı: 'i' })[letter] ?? 'ss');
  const address = {
    name,
    addressLine1: random.pick(market.streets).replace('#', String(random.between(1, 98))),
    postalCode,
    city,
    countryCode: market.countryCode,
    email: `${mailbox.replace(' ', '.').replace(/[^a-z.-]/g, '')}${index % 100}@example.com`,
    phone: `${market.phonePrefix}${random.between(10, 99)}`,
  };
  return { number: `C${20_001 + index}`, market, address };
}

const nameIn = (random: Random, market: Market) =>
  `${random.pick(market.givenNames)} ${random.pick(market.familyNames)}`;

function orderOf(
  random: Random,
  { number, market, address }: Customer,
  { orderNumber, createdAt, isRecent }: { orderNumber: string; createdAt: string; isRecent: boolean },
): DemoOrder {
  const { currencyCode } = market;
  const state = random.chance(0.05) ? 'cancelled' : isRecent && random.chance(0.5) ? 'pending' : 'confirmed';
  const isGift = random.chance(0.12);
  const channel = { type: 'setChannelKey', value: random.pick(market.channels) } as const;
  const recipient = isGift ? { ...address, name: nameIn(random, market), email: null, phone: null } : address;
  const deliveries = Array.from({ length: random.chance(0.1) ? 2 : 1 }, () =>
    deliveryOf(random, market, recipient),
  );
  const commands: Command[] = [
    channel,
    { type: 'setCustomerNumber', value: number },
    { type: 'setInvoiceAddress', ...address },
    { type: 'addTag', key: DEMO_TAG },
    {
      type: 'setDynamicFields',
      fields: { gift: isGift, source: random.pick(['direct', 'search', 'newsletter']) },
    },
    ...deliveries.flatMap((delivery) => delivery.commands),
  ];

  const later: Command[] = state === 'pending' ? [] : [{ type: 'setOrderState', orderState: state }];
  if (state === 'confirmed' && !isRecent) {
    later.push(...deliveries.map(({ deliveryId }) => ({ type: 'completeDelivery', deliveryId }) as const));
  }
  let payment: DemoOrder['payment'];
  if (state === 'confirmed' && (isRecent || random.chance(0.25))) {
    const paymentId = uuid();
    const body = {
      currencyCode,
      providerKey: random.pick(['card', 'invoice']),
      externalReference: `PAY-${orderNumber}`,
    };
    const amount = deliveries.reduce((sum, { total }) => sum + total, 0);
    payment = {
      id: paymentId,
      messages: [
        { type: 'create', body: { ...body, commands: [channel] } },
        { type: 'charge', body: { amount } },
      ],
    };
    later.unshift({ type: 'linkPayment', paymentId });
  }
  const body = { currencyCode, taxIncluded: true, orderNumber, createdAt, commands: [...commands, ...later] };
  return { orderNumber, order: { messages: [{ type: 'create', body }] }, payment };
}

/** Prices are whole numbers, so adding them as doubles is exact. */
function deliveryOf(random: Random, { rate, taxFactor }: Market, address: Address) {
  const deliveryId = uuid();
  const shippingPrice = random.pick([0, 0, 5, 9]) * rate;
  const products = new Set(Array.from({ length: random.between(1, 4) }, () => random.pick(PRODUCTS)));
  const lines = [...products].map(({ number, name, price }) => ({
    type: 'createOrderLine' as const,
    deliveryId,
    productNumber: number,
    description: name,
    quantity: random.pick([1, 1, 1, 2, 2, 4]),
    unitPrice: price * rate,
    taxFactor,
  }));
  const commands: Command[] = [
    { type: 'createDelivery', deliveryId, shippingPrice },
    { type: 'setDeliveryAddress', deliveryId, ...address },
    ...lines,
  ];
  return {
    deliveryId,
    commands,
    total: lines.reduce((sum, line) => sum + line.quantity * line.unitPrice, shippingPrice),
  };
}
