import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** Stands for the name that a failover moves, and for the network before a server. */
export async function startProxy(serverUrl) {
  const links = new Set();
  let target = serverUrl;
  let isDeaf = false;

  const proxy = createServer((client) => {
    const server = connect(Number(new URL(target).port), '127.0.0.1');
    const link = { client, server, isSilent: isDeaf };
    links.add(link);
    for (const [from, to] of [
      [client, server],
      [server, client],
    ]) {
      from.setNoDelay().on('error', () => undefined);
      from.on('data', (bytes) => link.isSilent || to.write(bytes));
      // Over a silent link, neither end learns that the other has gone.
      from.on('close', () => link.isSilent || (links.delete(link) && to.destroySoon()));
    }
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const url = new URL(serverUrl);
  url.port = proxy.address().port;

  const cut = (isChosen = () => true) => {
    for (const link of [...links].filter(isChosen)) {
      for (const socket of [link.client, link.server]) socket.destroy();
      links.delete(link);
    }
  };
  return {
    url: url.href,
    /** New connections go there. Open ones stay where they are. */
    pointAt: (otherUrl) => void (target = otherUrl),
    cut,
    /** Open connections carry nothing from now on. With `alsoNewOnes`, neither do new ones, until `restore`. */
    silence({ alsoNewOnes = false, isChosen = () => true } = {}) {
      for (const link of [...links].filter(isChosen)) link.isSilent = true;
      isDeaf = alsoNewOnes;
    },
    restore: () => void (isDeaf = false),
    stop() {
      cut();
      proxy.close();
    },
  };
}
