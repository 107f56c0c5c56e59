import { ApiError } from '#contracts';
import type { Limits } from '#settings';
import { Semaphore, type CallerKey } from '#waiting';

const SMALL_BODY_BYTES = 16 * 1024;

/**
 * Parsed, a body can take twenty times its size. So a service works on no more large bodies at a time than
 * add up to the largest request, and the rest wait their turn as bytes.
 */
export class BodyBudget {
  private readonly room: Semaphore;
  private waitingBytes = 0;

  constructor(private readonly limits: Pick<Limits, 'requestBytes' | 'bytesInFlight'>) {
    this.room = new Semaphore(limits.requestBytes);
  }

  /** Small bodies are bounded by their number, and never wait behind large ones. */
  static covers(bytes: number): boolean {
    return bytes > SMALL_BODY_BYTES;
  }

  /** Resolves with the function that gives the room back. */
  async reserve(bytes: number, signal: AbortSignal, caller?: CallerKey): Promise<() => void> {
    signal.throwIfAborted();
    if (this.room.waiting > 0 && this.waitingBytes + bytes > this.limits.bytesInFlight) {
      throw new ApiError('OVERLOADED', 'Too many large requests are waiting');
    }
    const weight = Math.min(bytes, this.room.capacity);
    if (this.room.waiting > 0 || !this.room.tryTake(weight, caller)) {
      this.waitingBytes += bytes;
      await this.room.take(weight, signal, caller).finally(() => (this.waitingBytes -= bytes));
    }
    return () => this.room.giveBack(weight, caller);
  }
}
