import { convertValue } from '#graph-model';
import { InvalidJsonError, parseRequestJson } from '#json';
import {
  createCipheriv,
  createDecipheriv,
  createHmac,
  createSecretKey,
  randomBytes,
  type KeyObject,
} from 'node:crypto';
import { errorAt } from '../request/errors.js';
import { COUNTER, type Ordering, type Position } from './plan.js';

/** A cursor's first character. The JSON array `[signature, ...key values]` follows, in hex or encrypted. */
export const PLAIN = 'p';
const SEALED = 's';

const NONCE_BYTES = 12;
const TAG_BYTES = 16;
const PADDED_TO = 256;

/**
 * PostgreSQL writes plain cursors itself, so most answers pass through unparsed. If the caller may not read a sort
 * key, the cursor is sealed here: encrypted, and padded to hide the key's length.
 */
export class CursorCodec {
  // Node.js takes several times longer over a key that is given as bytes.
  private readonly cipherKey: KeyObject;
  private readonly nonceKey: KeyObject;

  constructor(secret: Buffer) {
    this.cipherKey = createSecretKey(createHmac('sha256', secret).update('cipher').digest());
    this.nonceKey = createSecretKey(createHmac('sha256', secret).update('nonce').digest());
  }

  /** By default the nonce is derived from the content, so that the same page always has the same cursors. */
  seal(json: string, { isUnique = false } = {}): string {
    const padded = Buffer.alloc(Math.ceil(Buffer.byteLength(json) / PADDED_TO) * PADDED_TO, ' ');
    padded.write(json);
    const nonce = isUnique
      ? randomBytes(NONCE_BYTES)
      : createHmac('sha256', this.nonceKey).update(padded).digest().subarray(0, NONCE_BYTES);
    const cipher = createCipheriv('aes-256-gcm', this.cipherKey, nonce);
    const sealed = Buffer.concat([nonce, cipher.update(padded), cipher.final(), cipher.getAuthTag()]);
    return SEALED + sealed.toString('base64url');
  }

  /** The text that `seal` was given, with spaces after it. Undefined for anything that `seal` did not write. */
  open(cursor: string): Buffer | undefined {
    const bytes = Buffer.from(cursor.slice(1), 'base64url');
    return cursor === SEALED + bytes.toString('base64url') ? this.unseal(bytes) : undefined;
  }

  read(cursor: string, ordering: Ordering, mustBeSealed: boolean, place: string): Position {
    const { signature, hasLevel } = ordering;
    const keys = hasLevel ? [COUNTER, ...ordering.keys] : ordering.keys;
    const damaged = () => errorAt('INVALID_CURSOR', place, 'This is not a cursor from an earlier answer.');
    const content = this.contentOf(cursor, mustBeSealed);
    if (!Array.isArray(content) || typeof content[0] !== 'string') throw damaged();
    if (content[0] !== signature) {
      throw errorAt('INVALID_CURSOR', place, 'This cursor comes from another ordering, or from other nodes.');
    }
    if (content.length !== keys.length + 1) throw damaged();
    return keys.map(({ field, type, nullable }, at) => {
      const given: unknown = content[at + 1];
      if (given === null && nullable) return null;
      const value = convertValue(type, given);
      const isCounter = !field || field.permissions.length === 0;
      if (typeof value !== 'string' || (isCounter && !/^\d{1,9}$/.test(value))) throw damaged();
      return value;
    });
  }

  private contentOf(cursor: string, mustBeSealed: boolean): unknown {
    const plain = Buffer.from(cursor.slice(1), 'hex');
    const json = !mustBeSealed && cursor === PLAIN + plain.toString('hex') ? plain : this.open(cursor);
    try {
      return json && parseRequestJson(json, { depth: 1, values: 20 });
    } catch (error) {
      if (error instanceof InvalidJsonError) return undefined;
      throw error;
    }
  }

  private unseal(bytes: Buffer): Buffer | undefined {
    if (bytes.length <= NONCE_BYTES + TAG_BYTES) return undefined;
    const decipher = createDecipheriv('aes-256-gcm', this.cipherKey, bytes.subarray(0, NONCE_BYTES));
    decipher.setAuthTag(bytes.subarray(-TAG_BYTES));
    try {
      return Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]);
    } catch {
      return undefined;
    }
  }
}
