import { ApiError } from '#contracts';
import { limitVariable, type Limits } from '#settings';

const SMALL_ANSWER_BYTES = 256 * 1024;

/** The room that one request takes. Only its gate changes it. */
export interface Admission {
  readonly identityId: string | undefined;
  bodyBytes: number;
  answerBytes: number;
  hasLeft: boolean;
}

const tooManyRequests = () => new ApiError('OVERLOADED', 'Too many requests are in progress');

function tooManyAnswers(): ApiError {
  const setting = limitVariable('unreadAnswerBytes');
  return new ApiError('OVERLOADED', `Too many large answers wait to be read (${setting})`, { setting });
}

/** Bounds the requests in progress and the memory that their bodies and answers take. */
export class LoadGate {
  private requests = 0;
  private bytes = 0;
  private unreadBytes = 0;
  /** The requests whose bodies are still on their way, oldest first, each with the means to refuse it. */
  private readonly uploads = new Map<Admission, (refusal: ApiError) => void>();

  constructor(private readonly limits: Limits) {}

  enter(identityId: string | undefined, bodyBytes: number): Admission {
    while (this.requests >= this.limits.requestsInFlight) {
      this.displaceUpload(identityId, this.limits.requestsInFlight, () => 1);
    }
    const admission = { identityId, bodyBytes: 0, answerBytes: 0, hasLeft: false };
    this.addBytes(admission, bodyBytes);
    this.requests++;
    return admission;
  }

  /** Also for a body of unknown length, as it arrives. Throws if there is no room. */
  addBytes(admission: Admission, bytes: number): void {
    if (admission.hasLeft || bytes === 0) return;
    const { bytesInFlight } = this.limits;
    while (this.bytes + bytes > bytesInFlight && this.bytes > admission.bodyBytes) {
      this.displaceUpload(admission.identityId, bytesInFlight, ({ bodyBytes }) => bodyBytes);
    }
    admission.bodyBytes += bytes;
    this.bytes += bytes;
  }

  /** Until `endUpload`, the request may have to give its room to another identity. */
  beginUpload(admission: Admission, refuse: (refusal: ApiError) => void): void {
    if (!admission.hasLeft) this.uploads.set(admission, refuse);
  }

  endUpload(admission: Admission): void {
    this.uploads.delete(admission);
  }

  /** The answer to a write reports what has already happened, so a write can only be refused beforehand. */
  demandRoomForWrite(): void {
    if (this.unreadBytes > this.limits.unreadAnswerBytes) throw tooManyAnswers();
  }

  /** An answer stays in memory until its client has read it. */
  holdAnswer(admission: Admission, bytes: number, mayRefuse: boolean): void {
    if (admission.hasLeft) return;
    const isFull = this.unreadBytes > 0 && this.unreadBytes + bytes > this.limits.unreadAnswerBytes;
    if (isFull && mayRefuse && bytes > SMALL_ANSWER_BYTES) throw tooManyAnswers();
    admission.answerBytes += bytes;
    this.unreadBytes += bytes;
  }

  leave(admission: Admission): void {
    if (admission.hasLeft) return;
    admission.hasLeft = true;
    this.uploads.delete(admission);
    this.requests--;
    this.bytes -= admission.bodyBytes;
    this.unreadBytes -= admission.answerBytes;
  }

  /**
   * An identity may fill the gate with unfinished uploads, but keeps only half of it against others. This refuses
   * the oldest upload of one that has more, or else throws.
   */
  private displaceUpload(
    claimant: string | undefined,
    room: number,
    sizeOf: (of: Admission) => number,
  ): void {
    const others = [...this.uploads.keys()].filter((it) => it.identityId !== claimant && sizeOf(it) > 0);
    const [oldest] =
      [...Map.groupBy(others, ({ identityId }) => identityId).values()].find(
        (held) => held.length > 1 && held.reduce((sum, upload) => sum + sizeOf(upload), 0) > room / 2,
      ) ?? [];
    if (!oldest) throw tooManyRequests();
    const refuse = this.uploads.get(oldest)!;
    this.leave(oldest);
    refuse(new ApiError('OVERLOADED', 'Too many uploads of this identity are unfinished'));
  }
}
