import { parseForgiving } from '#phrase';
import { attributeFieldsOf, isLaterAttribute } from '#search-engine';
import { elasticsearchAccess } from '#settings';
import { AGE_KEYS } from '../../libs/search-engine/src/elasticsearch/age-keys.js';
import { DICTIONARY, mappingFor } from '../../libs/search-engine/src/elasticsearch/layout.js';
import { openOrderIndex, order } from '../search/order-index.js';

/** As in the store of that release in e2e/upgrade. */
const FORMAT_OF_VERSION_1 = '03bbe474edac508f';

let index;
beforeAll(async () => (index = await openOrderIndex()));
afterAll(() => index?.close());

test("an Elasticsearch index with the first release's mapping takes writes, and answers in both modes", async () => {
  const held = attributeFieldsOf(order).filter((field) => !isLaterAttribute(field));
  const mappings = mappingFor(held);
  for (const name of [DICTIONARY, ...AGE_KEYS]) delete mappings.properties[name];
  const { nodes, headers } = elasticsearchAccess(index.settings);
  const name = `${index.settings.namespace}-${index.name}`;
  await index.engine.drop(index.name);
  await fetch(`${nodes[0]}/${name}`, {
    method: 'PUT',
    headers: { ...headers, 'content-type': 'application/json' },
    body: JSON.stringify({ mappings, aliases: { [`${name}-write`]: {} } }),
  });
  await index.database.query('update search_generations set format = $1', [FORMAT_OF_VERSION_1]);

  const ids = await index.add([{ invoice_address: { name: 'Åsa Lindqvist' } }]);
  const typed = parseForgiving('qvist as', index.settings.limits);
  const phrase = await index.reader.withDictionary(index.request('any'), typed);
  expect([await index.find('lindqvist'), await index.find('any', { phrase })]).toEqual([ids, ids]);
});
