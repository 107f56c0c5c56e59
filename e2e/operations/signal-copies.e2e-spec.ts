import { Bus } from '#bus';
import { Settings } from '#settings';
import { silentLog, startServers, waitFor } from '#testing';
import { jetstreamManager } from '@nats-io/jetstream';
import { Kvm } from '@nats-io/kv';
import { SignalBucket } from '../../apps/signals/src/store/signal-bucket.js';

let servers, bus, bucket, streams;
afterEach(async () => {
  await bus?.close();
  await servers?.stop();
});

/** Returns once the cluster has placed a stream on every node. */
async function startCluster(size) {
  servers = await startServers({ nats: size });
  bus = await Bus.connect('test', new Settings({ ORDNA_NATS_URL: servers.urls.natsUrl }), silentLog);
  bucket = new SignalBucket(bus);
  ({ streams } = await jetstreamManager(bus.connection, { checkAPI: false, timeout: 500 }));
  await waitFor(() => streams.add({ name: 'formed', num_replicas: size }));
}

const streamName = () => `KV_${bus.namespace}_signals`;
const copies = () => waitFor(async () => (await streams.info(streamName())).config.num_replicas);

test('the store of signals opens on a cluster of two', async () => {
  await startCluster(2);
  expect(await waitFor(() => bucket.keys())).toEqual([]);
  expect([await bucket.completeCopies(), await copies()]).toEqual([false, 1]);
});

test('on a cluster of three, it gets the copies that it lacks, and opens with a node down', async () => {
  await startCluster(3);
  await new Kvm(bus.connection).create(`${bus.namespace}_signals`);
  await waitFor(() => bucket.completeCopies());
  expect(await copies()).toBe(3);

  await waitFor(() => streams.delete(streamName()).catch(({ name }) => name === 'StreamNotFoundError'));
  await servers.nats.nodes[2].stop();
  expect(await waitFor(() => bucket.keys())).toEqual([]);
});
