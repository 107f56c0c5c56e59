import type { ActorCommand, Address, BatchEntry } from '#client';
import { v7 as uuid } from 'uuid';
import { aftercareOf } from './aftercare.js';
import { PRODUCTS } from './catalogue.js';
import { MARKETS, type Market } from './markets.js';
import { Random } from './random.js';

export interface DemoOrder {
  orderNumber: string;
  /** Its creation, and later changes. */
  entries: BatchEntry<'order'>[];
  payment?: BatchEntry<'payment'>;
  ticket?: BatchEntry<'ticket'>;
}

interface Customer {
  number: string;
  market: Market;
  address: Address;
}

type Command = ActorCommand<'order'>;

export const DEMO_TAG = 'demo';

const HOUR_MS = 3_600_000;
/** The usual hours between two orders, from Sunday to Saturday. */
const HOURS_BETWEEN_ORDERS = [1.4, 1.7, 2, 2.2, 2.1, 2.6, 3];
const DISCOUNTS = [
  ['WELCOME10', 0.1],
  ['NEWSLETTER15', 0.15],
  ['CLEARANCE25', 0.25],
] as const;
const RECENT_ORDERS = 60;

/** Oldest first, ending at `now`. Every call gives the same orders, apart from their ids and times. */
export function demoOrders(count: number, now: number): DemoOrder[] {
  const random = new Random(20_240_131);
  const customers = Array.from({ length: Math.ceil(count / 3) }, (_, index) => customerOf(random, index));
  const times = timesBefore(now, count);
  return times.map((time, index) => {
    const createdAt = new Date(time - random.fraction() * 0.5 * HOUR_MS).toISOString();
    const facts = { orderNumber: `W${100_001 + index}`, createdAt, isRecent: count - index <= RECENT_ORDERS };
    return orderOf(random, random.pick(customers), facts);
  });
}

/** The shop grows, and has a weekly rhythm. */
function timesBefore(now: number, count: number): number[] {
  const times = [now];
  for (let age = 1; age < count; age++) {
    const later = times.at(-1)!;
    times.push(later - HOURS_BETWEEN_ORDERS[new Date(later).getUTCDay()]! * (0.6 + age / count) * HOUR_MS);
  }
  return times.reverse();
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

  const extras = new Random(Math.imul(Number(orderNumber.slice(1)), 2_654_435_761));
  let amount = deliveries.reduce((sum, { total }) => sum + total, 0);
  if (extras.chance(0.18)) {
    const [description, rate] = extras.pick(DISCOUNTS);
    const discount = Math.round(amount * rate);
    commands.push({ type: 'createAdjustment', kind: 'discount', amount: -discount, description });
    amount -= discount;
  }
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
  const orderId = uuid();
  const { changes, ticket } = aftercareOf(extras, {
    orderId,
    orderNumber,
    channelKey: channel.value,
    isRecent,
  });
  return {
    orderNumber,
    entries: [{ id: orderId, messages: [{ type: 'create', body }] }, ...changes],
    payment,
    ticket,
  };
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
