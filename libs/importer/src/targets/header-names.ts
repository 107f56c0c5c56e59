const words = (list: string) => list.trim().split(/\s+/);
const combine = (starts: string, ends: string) =>
  words(starts).flatMap((start) => words(ends).map((end) => start + end));
const utcFirst = (names: string) => [...combine(names, 'utc gmt'), ...words(names)];

const NUMBER = 'number no nr num id code ref reference';

const ADDRESS_PARTS = {
  name: 'name fullname',
  firstName: 'firstname givenname forename',
  lastName: 'lastname surname familyname',
  careOf: 'careof co',
  attention: 'attention attn',
  addressLine1: 'addressline1 address1 line1 address street streetaddress street1',
  addressLine2: 'addressline2 address2 line2 street2',
  postalCode: 'postalcode postcode zip zipcode',
  city: 'city town',
  state: 'state province region county',
  countryCode: 'countrycode country',
  email: 'email emailaddress',
  phone: 'phone phonenumber telephone tel mobile',
};

/** Headers that say who ordered, without naming an address. They are taken as the invoice's. */
const BUYER_NAMES: Record<string, string> = {
  name: 'contactname companyname kundenname kundnamn',
  firstName: `${ADDRESS_PARTS.firstName} contactfirstname vorname fornamn prenom`,
  lastName: `${ADDRESS_PARTS.lastName} contactlastname nachname efternamn`,
  email: `${ADDRESS_PARTS.email} contactemail epost`,
  phone: `${ADDRESS_PARTS.phone} contactphone telefon`,
};

/** Headers that give a place without saying whose. */
export const PLACE_NAMES = Object.entries({
  addressLine1: 'addressline1 address1 address street streetaddress strasse adresse adress',
  addressLine2: 'addressline2 address2',
  postalCode: `${ADDRESS_PARTS.postalCode} plz postnummer`,
  city: `${ADDRESS_PARTS.city} ort stadt ville`,
  countryCode: 'countrycode',
}).map(([key, names]): [string, string[]] => [key, words(names)]);

function addressNames(address: string, prefixes: string, suffix: string, bare: Record<string, string>) {
  return Object.entries(ADDRESS_PARTS).map(([key, names]): [string, string[]] => [
    `${address}.${key}`,
    [...combine(prefixes, names), ...combine(names, suffix), ...(bare[key]?.split(' ') ?? [])],
  ]);
}

/** The usual headers of each target, as `headerKey` gives them. Of two in one file, the earlier here wins. */
export const HEADER_NAMES = new Map<string, string[]>([
  [
    'orderNumber',
    [
      ...combine('order salesorder invoice', NUMBER),
      ...words(`order invoice ordernummer bestellnummer bestellnr auftragsnummer auftragsnr rechnungsnummer
        fakturanummer numerodecommande commande pedido transactionid receiptnumber`),
    ],
  ],
  [
    'createdAt',
    utcFirst(`createdat orderdate orderdatetime orderedat ordercreatedat dateordered placedat invoicedate purchasedate
      datecreated createddate created saledate transactiondate orderdatum bestelldatum datedecommande datetime date
      datum fecha timestamp ordertime`),
  ],
  [
    'customerNumber',
    [
      ...combine('customer cust client', NUMBER),
      ...words('kundnummer kundnr kundennummer kundennr klantnummer'),
    ],
  ],
  ['channelKey', words('channelkey channel saleschannel store storeid shop market kanal')],
  [
    'currencyCode',
    [
      ...words('currencycode currency valuta wahrung devise'),
      ...combine('total price unitprice', 'currency currencycode'),
    ],
  ],
  [
    'shippingPrice',
    [
      ...combine('shipping delivery freight', 'price cost fee amount charge total'),
      ...words('freight shipping postage frakt versandkosten totalsshipping'),
    ],
  ],
  [
    'productNumber',
    [
      ...words('productnumber sku skunumber lineitemsku productsku itemsku stockcode'),
      ...combine('product item article part', NUMBER),
      ...words('artikelnummer artikelnr artnr ean gtin listingid asin'),
    ],
  ],
  [
    'description',
    [
      'description',
      ...combine('product item article lineitem', 'description name title'),
      ...words('desc title beskrivning benamning beschreibung bezeichnung designation omschrijving'),
    ],
  ],
  [
    'quantity',
    words(`quantity qty quantityordered orderquantity orderqty qtyordered lineitemquantity itemquantity
      quantitypurchased units antal menge anzahl aantal quantite cantidad`),
  ],
  [
    'unitPrice',
    words(`unitprice priceperunit priceeach price lineitemprice itemprice productprice salesprice apris styckpris
      pris einzelpreis stuckpreis preis prixunitaire prix prijs preciounitario precio unitpriceamount priceamount`),
  ],
  ...addressNames(
    'invoiceAddress',
    'invoiceaddress billingaddress invoice billing billto bill customeraddress customer buyer',
    'billing',
    BUYER_NAMES,
  ),
  ...addressNames(
    'deliveryAddress',
    'deliveryaddress shippingaddress delivery shipping shipto ship recipient',
    'shipping',
    { name: 'recipient shipto' },
  ),
]);

/** A discount under one of these may be an amount, a fraction or a percentage. */
export const BARE_DISCOUNTS = words('discount rabatt remise korting descuento sconto');
/** Headers that may mean either a line's total or the order's. */
export const BARE_TOTALS = [
  ...words('total totalprice totalamount itemtotal gesamt gesamtpreis summe summa totalt'),
  ...combine('totalinc totalincl totalincluding', 'tax vat gst'),
];
/** Headers that may mean a line's total, the order's, or neither. */
export const BARE_AMOUNTS = words('subtotal amount sales revenue netamount betrag belopp montant');

const TAXES = 'tax taxes vat gst salestax mwst moms tva btw iva';

/** Names that only suggest a target. The column's values decide, and it stays in `dynamic` either way. */
export const GUESSED_NAMES = new Map<string, string[]>([
  ['createdTime', utcFirst('ordertime time createdtime saletime uhrzeit tid heure')],
  ['timeZone', words('timezone tz zeitzone')],
  ['orderState', words('orderstate orderstatus status bestellstatus financialstatus paymentstatus')],
  [
    'cancelledAt',
    [...combine('cancelled canceled', 'at on date'), ...words('cancelled canceled iscancelled iscanceled')],
  ],
  ['paidAt', words('paid ispaid')],
  ['taxIncluded', words('taxincluded taxesincluded pricesincludetax')],
  ['lineTotal', [...combine('line lineitem row extended', 'total amount'), 'extendedprice', 'radsumma']],
  [
    'orderTotal',
    words(
      'ordertotal grandtotal invoicetotal ordertotalamount orderamount gesamtbetrag totalstotal totalsgrandtotal',
    ),
  ],
  ['discountRate', combine('discount rabatt', 'rate percent percentage pct')],
  ['discount', [...words('discountamount linediscount itemdiscount discounts'), ...BARE_DISCOUNTS]],
  [
    'orderDiscount',
    words('orderdiscount discounttotal totaldiscount totaldiscounts cartdiscount totalsdiscount'),
  ],
  ['tax', [...combine(TAXES, 'amount'), 'linetax', 'itemtax', ...words(TAXES)]],
  ['orderTax', words('ordertax taxtotal totaltax vattotal totalvat totalstax')],
  ['taxRate', combine(TAXES, 'rate percent percentage')],
]);

/** Headers that could mean several things. Each takes the first of its targets that is still free. */
export const LOOSE_NAMES: [key: string, targets: string[]][] = [
  ['product', ['productNumber', 'description']],
  ['item', ['productNumber', 'description']],
  ['artikel', ['productNumber', 'description']],
  ['customer', ['customerNumber', 'invoiceAddress.name']],
  ['id', ['orderNumber']],
];

const NO_CHARGE =
  /code|id$|name$|number|type|date|method|status|exempt|qty|quantity|weight|items$|zip|phone|address/;
const MONEY_WORDS: [target: string, words: RegExp][] = [
  ['discount', /discount|rabatt|remise|korting|descuento|coupon|voucher|promo|rebate|giftcard|storecredit/],
  ['tax', /tax|^vat|vat$|^gst|gst$|mwst|^moms|^tva/],
  ['shippingPrice', /shipping|postage|freight|versand/],
  ['fee', /fees?$|surcharge|gratuity|^tips?$|dut(y|ies)$|giftwrap|handling|insurance/],
  ['orderTotal', /^(order|grand|invoice).*(total|amount|value)/],
  ['lineTotal', /^(?!.*(paid|due|balance)).*(total|amount|sales$|revenue|betrag)/],
];

/** The target that a column would probably have, if it holds money. */
export function moneyTargetOf(wholeKey: string): string | undefined {
  const key = wholeKey.replace(/(inc|incl|including|ex|excl|excluding)(tax|vat|gst)$/, '');
  if (NO_CHARGE.test(key.replace(/paid/g, '')) || key.includes('refund')) return undefined;
  const target = MONEY_WORDS.find(([, pattern]) => pattern.test(key))?.[0];
  const isRate = (target === 'discount' || target === 'tax') && /rate|percent|pct/.test(key);
  return isRate ? `${target}Rate` : target;
}
