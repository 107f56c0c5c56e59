import { ApiError } from '#contracts';
import { STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';

/** Large, because a graph query sent with GET is part of the URL. */
export const MAX_HEAD_BYTES = 128 * 1024;
export const MAX_UPLOAD_MS = 120_000;

/** Answers a request that Node's HTTP parser rejects. No response object exists, so it writes to the socket. */
export function refuseUnreadableRequest({ code }: { code: string }, socket: Socket): void {
  if (socket.writable) {
    const error = refusalOf(code);
    const body = JSON.stringify({ error: error.describe() });
    const head = [
      `HTTP/1.1 ${error.status} ${STATUS_CODES[error.status]}`,
      'content-type: application/json; charset=utf-8',
      `content-length: ${Buffer.byteLength(body)}`,
      'connection: close',
    ];
    socket.write(`${head.join('\r\n')}\r\n\r\n${body}`);
  }
  socket.destroy();
}

function refusalOf(code: string): ApiError {
  if (code === 'HPE_HEADER_OVERFLOW') {
    return new ApiError('HEADERS_TOO_LARGE', `The URL and headers pass the limit of ${MAX_HEAD_BYTES} bytes`);
  }
  return code === 'ERR_HTTP_REQUEST_TIMEOUT'
    ? new ApiError('REQUEST_TIMEOUT', 'The request did not arrive in time')
    : new ApiError('INVALID_REQUEST', `The request is not valid HTTP (${code})`);
}
