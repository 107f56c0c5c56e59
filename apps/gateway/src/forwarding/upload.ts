import type { FastifyRequest } from 'fastify';
import { Transform, type Readable } from 'node:stream';
import type { LoadGate } from './load-gate.js';

/** Puts a body that is on its way under the gate's control. Gives the stream to read it from. */
export function gatedUpload(gate: LoadGate, { admission, headers }: FastifyRequest, raw: Readable): Readable {
  const isChunked = headers['transfer-encoding'] !== undefined;
  if (!admission || (!isChunked && admission.bodyBytes === 0)) return raw;
  const body = isChunked ? raw.pipe(counter((bytes) => gate.addBytes(admission, bytes))) : raw;
  // Fastify then drops what it has read, and answers with the error. Destroying the stream would lose the answer.
  gate.beginUpload(admission, (refusal) => body.listenerCount('error') > 0 && body.emit('error', refusal));
  return body;
}

/** A body without a declared length takes its room piece by piece. */
function counter(takeRoom: (bytes: number) => void): Transform {
  return new Transform({
    transform(piece: Buffer, _encoding, done) {
      try {
        takeRoom(piece.length);
      } catch (error) {
        return done(error as Error);
      }
      done(null, piece);
    },
  });
}
