import { once } from 'node:events';
import { createServer, request } from 'node:http';

/**
 * A reverse proxy on loopback. `route` gives a request's `{url, headers}` at the server behind it, or the status
 * with which the proxy refuses it.
 */
export async function startHttpProxy(route) {
  const server = createServer((incoming, outgoing) => {
    const target = route(incoming);
    if (typeof target === 'number') return outgoing.writeHead(target).end();
    const headers = { ...incoming.headers, ...target.headers };
    const onward = request(target.url, { method: incoming.method, headers, agent: false }, (answer) => {
      outgoing.writeHead(answer.statusCode, answer.headers).flushHeaders();
      answer.pipe(outgoing);
    });
    onward.on('error', () => outgoing.destroy());
    outgoing.on('close', () => onward.destroy());
    incoming.pipe(onward);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
