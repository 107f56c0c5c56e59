import type { FastifyRequest } from 'fastify';
import { Transform, type Readable } from 'node:stream';
import type { LoadGate } from './load-gate.js';

/** Returns the stream to read a body from. A chunked body is counted against the gate's limit as it arrives. */
export function gatedUpload(gate: LoadGate, { admission, headers }: FastifyRequest, raw: Readable): Readable {
  if (!admission || headers['transfer-encoding'] === undefined) return raw;
  return raw.pipe(
    new Transform({
      transform(piece: Buffer, _encoding, done) {
        try {
          gate.addBytes(admission, piece.length);
        } catch (error) {
          return done(error as Error);
        }
        done(null, piece);
      },
    }),
  );
}
