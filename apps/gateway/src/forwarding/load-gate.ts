import { ApiError } from '#contracts';
import { limitVariable, type Limits } from '#settings';
import { Semaphore } from '#waiting';

const SMALL_ANSWER_BYTES = 256 * 1024;

/** What one admitted request counts against the limits. Only `LoadGate` changes it. */
export interface Admission {
  /** An identity, or the address of a request without a token. */
  readonly caller: string;
  bodyBytes: number;
  answerBytes: number;
  hasLeft: boolean;
}

const tooManyRequests = () => new ApiError('OVERLOADED', 'Too many requests are in progress');

function tooManyAnswers(): ApiError {
  const setting = limitVariable('unreadAnswerBytes');
  return new ApiError('OVERLOADED', `Too many large answers wait to be read (${setting})`, { setting });
}

/** One caller may use the whole limit. A further quarter is reserved for other callers. */
const withReserve = (limit: number) => new Semaphore(limit + Math.ceil(limit / 4), { share: limit });

/** Bounds the requests in progress and the memory that their bodies and answers take. */
export class LoadGate {
  private readonly requests: Semaphore;
  private readonly bytes: Semaphore;
  private readonly unread: Semaphore;

  constructor(limits: Limits) {
    this.requests = withReserve(limits.requestsInFlight);
    this.bytes = withReserve(Math.max(limits.bytesInFlight, limits.requestBytes));
    // Unread answers take most of a gateway's memory, so 0.8 keeps the reserve within the configured limit.
    this.unread = withReserve(Math.ceil(limits.unreadAnswerBytes * 0.8));
  }

  enter(caller: string, bodyBytes: number): Admission {
    if (!this.requests.tryTake(1, caller)) throw tooManyRequests();
    const admission = { caller, bodyBytes: 0, answerBytes: 0, hasLeft: false };
    try {
      this.addBytes(admission, bodyBytes);
    } catch (refusal) {
      this.leave(admission);
      throw refusal;
    }
    return admission;
  }

  /** Counts bytes of the request's body, all at once or as they arrive. Throws if they pass the limit. */
  addBytes(admission: Admission, bytes: number): void {
    if (admission.hasLeft || bytes === 0) return;
    if (!this.bytes.tryTake(bytes, admission.caller)) throw tooManyRequests();
    admission.bodyBytes += bytes;
  }

  /** Refuses a write while its caller has too many unread answers. Once the write is done, it is too late to refuse. */
  demandRoomForWrite(caller: string): void {
    if (this.unread.heldBy(caller) > SMALL_ANSWER_BYTES && !this.unread.isWithinShare(caller))
      throw tooManyAnswers();
  }

  /** Counts an answer until `leave`, because it stays in memory until the client has read it. */
  holdAnswer(admission: Admission, bytes: number, mayRefuse: boolean): void {
    if (admission.hasLeft) return;
    this.countUnread(admission.caller, bytes, mayRefuse);
    admission.answerBytes += bytes;
  }

  /** Counts an answer that has no request in progress, until the returned function is called. */
  holdPushed(caller: string, bytes: number): () => void {
    this.countUnread(caller, bytes, true);
    return () => this.unread.giveBack(bytes, caller);
  }

  leave(admission: Admission): void {
    if (admission.hasLeft) return;
    admission.hasLeft = true;
    this.requests.giveBack(1, admission.caller);
    this.bytes.giveBack(admission.bodyBytes, admission.caller);
    this.unread.giveBack(admission.answerBytes, admission.caller);
  }

  private countUnread(caller: string, bytes: number, mayRefuse: boolean): void {
    if (this.unread.tryTake(bytes, caller)) return;
    if (mayRefuse && bytes > SMALL_ANSWER_BYTES && !this.unread.isIdle) throw tooManyAnswers();
    this.unread.takeAnyway(bytes, caller);
  }
}
