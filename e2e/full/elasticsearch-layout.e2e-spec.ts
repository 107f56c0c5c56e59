import { DocumentsRejected } from '#search-engine';
import { elasticsearchOf } from '../search/interference.js';
import { openOrderIndex } from '../search/order-index.js';

let index, client, nameOf;
beforeAll(async () => {
  index = await openOrderIndex();
  ({ client, nameOf } = await elasticsearchOf(index));
});
afterAll(() => Promise.all([index?.close(), client?.close()]));

test('thousands of dynamic keys of mixed types leave the mapping as it was', async () => {
  const mapping = () => client.indices.getMapping({ index: nameOf(index.name) });
  const before = await mapping();
  const dynamicOf = (value) =>
    Object.fromEntries(Array.from({ length: 3000 }, (_, key) => [`key${key}`, value]));
  const ids = await index.add(
    ['text', 1, { nested: true }].map((value) => ({ customer_number: 'keys', dynamic: dynamicOf(value) })),
  );
  expect([await index.find('keys'), await mapping()]).toEqual([ids.sort(), before]);
});

test('a tombstone holds after Elasticsearch would have forgotten a delete', async () => {
  await client.indices.putSettings({ index: nameOf(index.name), settings: { 'index.gc_deletes': '0s' } });
  const [id] = await index.add([{ customer_number: 'ghost' }]);
  const old = await index.documents([id]);
  await index.database.query('delete from orders where id = $1', [id]);
  await index.write(await index.documents([id]), 3);
  await client.indices.flush({ index: nameOf(index.name) });
  await index.write(old, 2);
  expect(await index.find('ghost')).toEqual([]);
});

test('a failed item is told apart from a stale one and a good one in the same answer', async () => {
  const [stale, broken, good] = await index.documents(await index.add([{}, {}, {}]));
  await index.write([stale], 9);
  const failure = await index
    .write([stale, { ...broken, attributes: { ...broken.attributes, unmapped: 'x' } }, good], 2)
    .catch((error) => error);
  expect(failure).toBeInstanceOf(DocumentsRejected);
  expect(failure.ids).toEqual([broken.id]);
});

test('a write that Elasticsearch turns away with 429 is an outage, and succeeds later', async () => {
  const documents = await index.documents(await index.add([{ customer_number: 'later' }]));
  // What a full disk does.
  const block = (isBlocked) =>
    client.indices.putSettings({
      index: nameOf(index.name),
      settings: { 'index.blocks.read_only_allow_delete': isBlocked },
    });
  await block(true);
  await expect(index.write(documents, 2)).rejects.toMatchObject({ code: 'SEARCH_UNAVAILABLE' });
  await block(null);
  await index.write(documents, 2);
  expect(await index.find('later')).toEqual([documents[0].id]);
});

test('an index that was made without reversed keywords takes writes, and finds suffixes', async () => {
  const old = await openOrderIndex();
  try {
    const name = `${old.settings.namespace}-${old.name}`;
    const { mappings, aliases } = (await client.indices.get({ index: name }))[name];
    expect(mappings.properties).toHaveProperty('reversed');
    delete mappings.properties.reversed;
    await old.engine.drop(old.name);
    await client.indices.create({ index: name, mappings, aliases });
    const ids = await old.add([{ customer_number: 'AB-12345' }]);
    expect(await old.find('*345')).toEqual(ids);
  } finally {
    await old.close();
  }
});

test('with a shard lost, a search fails and does not answer in part', async () => {
  const name = nameOf(index.name);
  const { mappings } = (await client.indices.getMapping({ index: name }))[name];
  await index.engine.drop(index.name);
  // Each node may hold one shard, which leaves one without a place.
  const { number_of_data_nodes: nodes } = await client.cluster.health();
  const settings = {
    number_of_shards: nodes + 1,
    number_of_replicas: 0,
    'routing.allocation.total_shards_per_node': 1,
  };
  await client.indices.create({ index: name, mappings, settings, wait_for_active_shards: 0 });
  await client.cluster.health({ index: name, wait_for_active_shards: nodes });
  try {
    expect((await client.search({ index: name }))._shards).toMatchObject({
      total: nodes + 1,
      successful: nodes,
    });
    await expect(index.find('anything')).rejects.toMatchObject({ code: 'SEARCH_UNAVAILABLE' });
  } finally {
    await index.engine.drop(index.name);
  }
});
