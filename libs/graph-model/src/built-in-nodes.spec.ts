import { declarationOf, NODE_NAMES } from '#contracts';
import { builtInNodes } from './built-in-nodes.js';

/** The fields and edges of the first release, which no store can have used for its own. This list never grows. */
const FIRST_RELEASE = {
  order: `orderNumber orderState channelKey customerNumber currencyCode taxIncluded orderTotal orderTaxTotal
    invoiceAddress tags dynamic deliveries orderLines payments`,
  delivery: `deliveryNumber deliveryState channelKey deliveryAddress shippingPrice shippingTotal dynamic order orderLines`,
  orderLine: `orderLineNumber channelKey productNumber description quantity unitPrice taxFactor taxTotal
    orderLineTotal dynamic order delivery sku`,
  payment:
    'paymentNumber channelKey currencyCode providerKey externalReference chargedBalance tags dynamic orders',
  sku: 'skuNumber name dynamic orderLines',
  asset: 'assetNumber typeKey externalReference tags dynamic',
  ticket: 'ticketNumber typeKey ticketState channelKey externalReference closedAt tags dynamic',
  identity: 'type name email phone roles lastActiveAt suspendedAt',
  sending: 'category recipient status retryCount errorMessage sentAt dynamic',
};

describe.each(NODE_NAMES)('the declaration of %s', (name) => {
  const node = builtInNodes().get(name);

  test('marks with `yields` whatever is newer than the first release', () => {
    if (!FIRST_RELEASE[name]) return expect(node.yields).toBe(true);
    const known = [`${name}Id`, 'createdAt', 'lastModified', ...FIRST_RELEASE[name].split(/\s+/)];
    const unmarked = [...node.fields.values(), ...node.edges.values()].filter(({ yields }) => !yields);
    expect(unmarked.map((each) => each.name.split('.')[0]).filter((each) => !known.includes(each))).toEqual(
      [],
    );
  });

  test('has the channel of each owner, and is found only from its owners', () => {
    const { partOf = [], search, fields } = declarationOf(name);
    expect('channelKey' in fields || !partOf.some((owner) => declarationOf(owner).fields.channelKey)).toBe(
      true,
    );
    expect(partOf).toEqual(expect.arrayContaining(search?.foundFrom ?? []));
  });
});
