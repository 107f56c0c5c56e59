const ELECTION_MS = 90_000;

/** A Jest reporter that kills one node each of the shared NATS and Elasticsearch, half-way through the files. */
export default class LoseNodes {
  onRunStart({ numTotalTestSuites }) {
    this.filesBeforeLoss = Math.floor(numTotalTestSuites / 2);
  }

  async onTestFileStart() {
    if (this.filesBeforeLoss-- !== 0) return;
    const { nats, elasticsearch } = globalThis.sharedServers;
    const { waitFor } = await import('#testing');
    // Kill the first node of each list, since a client without failover would depend on that one.
    const lost = [nats.nodes[0], elasticsearch.nodes[0]];
    await Promise.all(lost.map((node) => node.kill()));
    process.stderr.write(`\nKilled ${lost.map(({ name }) => name).join(' and ')}\n\n`);

    // Ordinary tests allow no 503, so they do not run during an election. The fault test does.
    await waitFor(() => hasJetStreamLeader(nats.url.split(',')[1]), ELECTION_MS);
    await waitFor(
      () => hasMaster(elasticsearch.url.split(',')[1], elasticsearch.nodes.length - 1),
      ELECTION_MS,
    );
  }
}

async function hasJetStreamLeader(url) {
  const { connect } = await import('@nats-io/transport-node');
  const { jetstreamManager } = await import('@nats-io/jetstream');
  const { host, username, password } = new URL(url);
  const connection = await connect({ servers: host, user: username, pass: password });
  try {
    // Only the leader lists streams.
    return Array.isArray(await (await jetstreamManager(connection)).streams.names().next());
  } finally {
    await connection.close();
  }
}

async function hasMaster(url, nodeCount) {
  const { Client } = await import('@elastic/elasticsearch');
  const client = new Client({ node: url });
  const health = await client.cluster.health().finally(() => client.close());
  return health.number_of_nodes === nodeCount;
}
