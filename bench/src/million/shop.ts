import { fakerDE, fakerEN_GB, fakerFR, fakerPL, fakerSV } from '@faker-js/faker';
import { randomUUID } from 'node:crypto';

const MARKETS = [
  { channelKey: 'uk', countryCode: 'GB', currencyCode: 'GBP', people: fakerEN_GB },
  { channelKey: 'de', countryCode: 'DE', currencyCode: 'EUR', people: fakerDE },
  { channelKey: 'se', countryCode: 'SE', currencyCode: 'SEK', people: fakerSV },
  { channelKey: 'fr', countryCode: 'FR', currencyCode: 'EUR', people: fakerFR },
  { channelKey: 'pl', countryCode: 'PL', currencyCode: 'PLN', people: fakerPL },
];
const PRODUCTS = 20_000;
const ORDERS_PER_CUSTOMER = 3;
const YEARS_MS = 5 * 365 * 86_400_000;

export const CAMPAIGNS = 200;
/** The share of the orders that has each tag. A fifth of them also has a campaign's. */
export const COMMON_TAGS = { newsletter: 0.3, gift: 0.12, vip: 0.05 };

const dice = fakerEN_GB;
const fraction = () => dice.number.float();
/** Low numbers come more often, as a few products and customers account for many orders. */
const skewedBelow = (limit: number, power: number) => Math.floor(limit * fraction() ** power);

export const productNumberOf = (index: number) => `P-${10_000 + index}`;

function newProduct(index: number) {
  return {
    productNumber: productNumberOf(index),
    description: `${dice.commerce.productName()}, ${dice.color.human()} ${dice.word.noun()}`,
    unitPrice: Number(dice.commerce.price({ min: 2, max: 400 })),
  };
}

function newCustomer(index: number) {
  const { people, countryCode, ...market } = MARKETS[skewedBelow(MARKETS.length, 1.5)]!;
  const [firstName, lastName] = [people.person.firstName(), people.person.lastName()];
  const address = {
    name: `${firstName} ${lastName}`,
    email: people.internet.exampleEmail({ firstName, lastName }).toLowerCase(),
    phone: people.phone.number({ style: 'international' }),
    addressLine1: people.location.streetAddress(),
    postalCode: people.location.zipCode(),
    city: people.location.city(),
    countryCode,
  };
  return { ...market, number: `C${100_000 + index}`, address };
}

/** Makes the orders of a shop with five markets: one to three lines each, and the same ones in every run. */
export class Shop {
  private readonly products: ReturnType<typeof newProduct>[];
  private readonly customers = new Map<number, ReturnType<typeof newCustomer>>();
  private readonly openedAt = Date.now() - YEARS_MS;

  /** The first `size` orders are spread over the last five years. */
  constructor(readonly size: number) {
    for (const { people } of MARKETS) people.seed(1);
    this.products = Array.from({ length: PRODUCTS }, (_, index) => newProduct(index));
  }

  static numberOf(index: number): string {
    return `M${1_000_000 + index}`;
  }

  /** Without an index, the order is placed now and Ordna numbers it. */
  newOrder(index?: number) {
    const { channelKey, currencyCode, number, address } = this.anyCustomer();
    const deliveryId = randomUUID();
    const lines = Array.from({ length: 1 + skewedBelow(3, 1.3) }, () => ({
      type: 'createOrderLine',
      deliveryId,
      ...this.products[skewedBelow(PRODUCTS, 2)],
      quantity: 1 + skewedBelow(6, 4),
    }));
    const commands = [
      { type: 'setChannelKey', value: channelKey },
      { type: 'setCustomerNumber', value: number },
      { type: 'setInvoiceAddress', ...address },
      ...anyTags().map((key) => ({ type: 'addTag', key })),
      { type: 'createDelivery', deliveryId },
      ...lines,
      ...anyStateChange(),
    ];
    const placed = index !== undefined && {
      orderNumber: Shop.numberOf(index),
      createdAt: new Date(this.openedAt + (YEARS_MS * index) / this.size).toISOString(),
    };
    return { type: 'create', body: { currencyCode, taxIncluded: true, ...placed, commands } };
  }

  private anyCustomer() {
    const index = skewedBelow(this.size / ORDERS_PER_CUSTOMER, 1.3);
    if (!this.customers.has(index)) this.customers.set(index, newCustomer(index));
    return this.customers.get(index)!;
  }
}

function anyTags(): string[] {
  const common = Object.entries(COMMON_TAGS).flatMap(([tag, share]) => (fraction() < share ? tag : []));
  return fraction() < 0.2 ? [...common, `campaign-${skewedBelow(CAMPAIGNS, 1)}`] : common;
}

/** One order in 20,000 stays pending, and one in 25 is cancelled. */
function anyStateChange(): object[] {
  const roll = fraction();
  if (roll < 1 / 20_000) return [];
  return [{ type: 'setOrderState', orderState: roll < 1 / 25 ? 'cancelled' : 'confirmed' }];
}
