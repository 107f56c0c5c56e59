import { createInbox, type NatsConnection } from '@nats-io/transport-node';
import { decodeFrame, encodeFrame, FrameKind } from './frame.js';
import type { Body, Message } from './message.js';

interface Ticket {
  subject: string;
  size: number;
}

const PICKUP_MS = 15_000;

/**
 * Carries frames that are larger than a NATS message. The sender keeps the frame and sends a
 * ticket; the receiver pulls it piece by piece, so a slow receiver is never flooded.
 */
export class Chunker {
  constructor(private readonly connection: NatsConnection) {}

  pack(head: object, body: Body): Buffer {
    const pieceBytes = Math.min(this.connection.info?.max_payload ?? Infinity, 1024 * 1024);
    // A large body is not copied into the frame, which would double its memory.
    const isApart = typeof body !== 'string' && body.length > pieceBytes;
    const frame = encodeFrame(FrameKind.message, head, isApart ? '' : body);
    if (!isApart && frame.length <= pieceBytes) return frame;

    const ticket: Ticket = { subject: createInbox(), size: frame.length + (isApart ? body.length : 0) };
    const subscription = this.connection.subscribe(ticket.subject, {
      callback: (error, request) => {
        if (error) return;
        const start = Number(request.string());
        const rest =
          isApart && start >= frame.length ? body.subarray(start - frame.length) : frame.subarray(start);
        const piece = rest.subarray(0, pieceBytes);
        request.respond(piece);
        if (start + piece.length < ticket.size) expiry.refresh();
        else release();
      },
    });
    const release = () => {
      clearTimeout(expiry);
      subscription.unsubscribe();
    };
    const expiry = setTimeout(release, PICKUP_MS).unref();
    return encodeFrame(FrameKind.chunkTicket, ticket);
  }

  unpack<Head>(frame: Uint8Array): Message<Head> | Promise<Message<Head>> {
    return frame[0] === FrameKind.chunkTicket
      ? this.pull(decodeFrame<Ticket>(frame).head)
      : decodeFrame(frame);
  }

  private async pull<Head>({ subject, size }: Ticket): Promise<Message<Head>> {
    const frame = Buffer.allocUnsafe(size);
    for (let received = 0; received < size;) {
      const { data } = await this.connection.request(subject, String(received), { timeout: PICKUP_MS });
      frame.set(data, received);
      received += data.length;
    }
    return decodeFrame(frame);
  }
}
