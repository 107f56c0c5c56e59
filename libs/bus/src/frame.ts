import type { Body, Message } from './message.js';

/** A frame's first byte. */
export const FrameKind = { message: 0, chunkTicket: 1, stillWorking: 2 } as const;

const PREFIX_BYTES = 5;

/** The layout is: the kind (1 byte), the head's length (4 bytes), the head as JSON, and the body. */
export function encodeFrame(kind: number, head: object, body: Body = ''): Buffer {
  const headText = JSON.stringify(head);
  const bodyStart = PREFIX_BYTES + Buffer.byteLength(headText);
  const frame = Buffer.allocUnsafe(bodyStart + Buffer.byteLength(body));
  frame[0] = kind;
  frame.writeUInt32BE(bodyStart - PREFIX_BYTES, 1);
  frame.write(headText, PREFIX_BYTES);
  if (typeof body === 'string') frame.write(body, bodyStart);
  else body.copy(frame, bodyStart);
  return frame;
}

export function decodeFrame<Head>(bytes: Uint8Array): Message<Head> {
  const frame = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const bodyStart = PREFIX_BYTES + frame.readUInt32BE(1);
  return {
    head: JSON.parse(frame.toString('utf8', PREFIX_BYTES, bodyStart)) as Head,
    body: frame.subarray(bodyStart),
  };
}
