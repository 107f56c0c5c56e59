import type { FastifyReply } from 'fastify';
import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';

const HEARTBEAT_MS = 5000;

const STREAM_HEADERS = {
  'content-type': 'text/event-stream; charset=utf-8',
  'cache-control': 'no-store',
  'x-content-type-options': 'nosniff',
  // Keeps nginx from holding events back.
  'x-accel-buffering': 'no',
};

/** Turns a response into a stream of server-sent events, with heartbeats that keep proxies from closing it. */
export function openEventStream(response: FastifyReply): ServerResponse {
  const headers = { ...response.getHeaders(), ...STREAM_HEADERS, 'x-request-id': response.request.id };
  const output = response.hijack().raw.writeHead(200, headers as OutgoingHttpHeaders);
  const beat = () => output.writableNeedDrain || output.writableEnded || output.write(': heartbeat\n\n');
  const heartbeats = setInterval(
    () => (output.destroyed ? clearInterval(heartbeats) : beat()),
    HEARTBEAT_MS,
  ).unref();
  // The first follows what the caller writes at once, and sends the headers if that is nothing.
  queueMicrotask(beat);
  return output;
}

/** A stalled reader would keep a gracefully ended response open, so its connection is destroyed. */
export function endEventStream(output: ServerResponse): void {
  if (output.writableNeedDrain) output.destroy();
  else output.end();
}
