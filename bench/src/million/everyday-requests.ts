import type { Sql } from '#database';
import { phrasesByKind } from '../phrases.js';
import { CAMPAIGNS, COMMON_TAGS } from './shop.js';

interface Sample {
  number: string;
  customer: string;
  email: string;
  product: string;

  name: string;
  word: string;
  commonTag: string;
  rareTag: string;
  at: number;
}

export type Request = (sample: Sample) => object[];

const node = { fields: ['orderId', 'orderNumber', 'orderState', 'createdAt', 'orderTotal'] };
const page = (navigation: object) => [{ edge: 'orders', limit: 20, node, ...navigation }];
const search = (phrase: string) => ({ phrase, phraseFields: '*' });
const requiring = (filter: string) => ({
  node: {
    ...node,
    navigate: [{ edge: 'orderLines', require: true, filter, node: { fields: ['quantity'] } }],
  },
});
const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10);

export const lookup: Request = ({ number }) => page({ filter: `orderNumber == '${number}'` });

const OF_THE_API: Record<string, Request> = {
  'By e-mail address': ({ email }) => page({ filter: `invoiceAddress.email == '${email}'` }),
  'By a common tag': ({ commonTag }) => page({ filter: `tags anyof ['${commonTag}']` }),
  'By a rare tag': ({ rareTag }) => page({ filter: `tags anyof ['${rareTag}']` }),
  'By a rare state': () => page({ filter: "orderState == 'pending'" }),
  'Largest total first': ({ at }) => page({ orderBy: `orderTotal ${at % 4 ? 'desc' : 'asc'}` }),
  'Modified in the last minute': () => page({ filter: 'lastModified >= now - 1 minute' }),
  'With a product, counted': ({ product }) =>
    page({ ...requiring(`productNumber == '${product}'`), count: true }),
  'A common word and a common tag, counted': ({ word, commonTag }) =>
    page({ ...search(word), filter: `tags anyof ['${commonTag}']`, count: true }),
  'A common word and a rare tag, counted': ({ word, rareTag }) =>
    page({ ...search(word), filter: `tags anyof ['${rareTag}']`, count: true }),
  'A common word and a product, counted': ({ word, product }) =>
    page({ ...search(word), ...requiring(`productNumber == '${product}'`), count: true }),
  'A common word and a large quantity, counted': ({ word, at }) =>
    page({ ...search(word), ...requiring(`quantity >= ${4 + (at % 3)}`), count: true }),
  'A common word and a large quantity': ({ word, at }) =>
    page({ ...search(word), ...requiring(`quantity >= ${4 + (at % 3)}`) }),
};

const forgiving = (text: string) => ({ ...search(text), phraseMode: 'forgiving' });
const surnameIn = (name: string) => name.split(' ').at(-1)!;
const misspelt = (text: string) => text.replace(/(..)(.)(.)(.)$/, '$1$3$2$4 ');
const FACETS = {
  channels: { by: ['channelKey'] },
  states: { by: ['orderState'] },
  months: { by: ['createdAt.month'] },
};

const OF_THE_FEATURES: Record<string, Request> = {
  'A common word': ({ word }) => page(search(word)),
  'Forgiving: a surname': ({ name }) => page(forgiving(surnameIn(name))),
  'Forgiving: a misspelt surname': ({ name }) => page(forgiving(misspelt(surnameIn(name)))),
  'Three facets for a surname': ({ name }) => page({ ...search(surnameIn(name)), aggregates: FACETS }),
  'Three facets for a common word': ({ word }) => page({ ...search(word), aggregates: FACETS }),
  'Revenue by month': () => [
    { edge: 'orders', limit: 0, aggregates: { monthly: { by: ['createdAt.month'], sum: ['orderTotal'] } } },
  ],
};

const ROW_FIELDS = [...node.fields, 'channelKey', 'customerNumber', 'invoiceAddress.name', 'currencyCode'];
const list = (navigation: object) =>
  page({ count: true, limit: 25, node: { fields: ROW_FIELDS }, ...navigation });
const typed = (text: string) => ({ ...forgiving(text), node: { fields: [...ROW_FIELDS, 'phraseMatches'] } });
const facet = (field: string) => [
  {
    edge: 'orders',
    limit: 0,
    aggregates: { values: { by: [field], orderBy: 'count desc', limit: 100 } },
  },
];

function overview(unit: string, period: string[]): object[] {
  const by = (...fields: string[]) => ({
    by: [...fields, 'currencyCode'],
    sum: ['orderTotal'],
    limit: 10_000,
  });
  const root = (...tests: string[]) => ({
    edge: 'orders',
    limit: 0,
    timeZone: 'Europe/Stockholm',
    filter: [...period, ...tests].join(' and '),
  });
  const aggregates = { totals: by(), [unit]: by(`createdAt.${unit}`), channels: by('channelKey') };
  return [
    { ...root("orderState != 'cancelled'"), alias: 'kept', aggregates },
    { ...root(), alias: 'all', aggregates: { states: by('orderState') } },
  ];
}

/** As apps/console sends them. */
const OF_THE_CONSOLE: Record<string, Request> = {
  'Console: the list of all orders': () => list({}),
  'Console: one state and channel, by total': ({ at }) =>
    list({
      filter: `orderState in ['cancelled'] and channelKey in ['${['uk', 'de', 'se'][at % 3]}']`,
      orderBy: 'orderTotal desc',
    }),
  'Console: half a name': ({ name }) => list(typed(name.slice(0, name.indexOf(' ') + 4))),
  'Console: a misspelt name': ({ name }) => list(typed(misspelt(name))),
  'Console: a common word in one country': ({ word, at }) =>
    list({ ...typed(word), filter: `invoiceAddress.countryCode in ['${['GB', 'DE', 'PL'][at % 3]}']` }),
  "Console: the buyer's other orders": ({ customer, email, number }) =>
    list({
      filter: `(customerNumber == '${customer}' or invoiceAddress.email == '${email}') and not (orderNumber == '${number}')`,
      limit: 5,
    }),
  'Console: the states of all orders': () => facet('orderState'),
  'Console: the tags of all orders': () => facet('tags'),
  'Console: the overview of 30 days': ({ at }) => overview('day', [`createdAt >= '${daysAgo(30 + at)}'`]),
  'Console: the overview of all time': () => overview('month', []),
};

export const EVERYDAY_REQUESTS = { ...OF_THE_API, ...OF_THE_FEATURES, ...OF_THE_CONSOLE };

/** Values from lines drawn at random, so that popular products and buyers come as often as they do in the data. */
export async function drawSamples(sql: Sql, count: number): Promise<Sample[]> {
  const rows = await sql.query<Omit<Sample, 'word' | 'commonTag' | 'rareTag' | 'at'>>(
    `select order_number as number, customer_number as customer, invoice_address->>'email' as email,
            invoice_address->>'name' as name, product_number as product
     from order_lines line tablesample bernoulli (1) repeatable (1) join orders on orders.id = order_id
     where invoice_address->>'email' !~ '''' order by md5(order_number || product_number) limit $1`,
    [count],
  );
  const words = (await phrasesByKind(sql))['common word'];
  const common = Object.keys(COMMON_TAGS);
  return rows.map((row, at) => ({
    ...row,
    at: at % 60,
    word: words[at % words.length]!,
    commonTag: common[at % common.length]!,
    rareTag: `campaign-${(at * 7) % CAMPAIGNS}`,
  }));
}
