import type { Semaphore } from './semaphore.js';

/** Loads up to this size need no reservation: the number of connections already bounds their total. */
const LIGHT_BYTES = 128 * 1024;

/** The transaction must roll back before it waits, or its locks could block the holders of the memory. */
export class BudgetTakenError extends Error {
  constructor(readonly bytes: number) {
    super(`The budget has no ${bytes} bytes free`);
  }
}

/**
 * One transaction's part of a memory budget, which grows as the transaction learns what it needs. It is kept across a
 * rollback, so the retry has what the failed attempt lacked. A need above the budget takes all of it.
 */
export class Reservation {
  private held = 0;
  private waits = 0;

  constructor(private readonly budget: Semaphore) {}

  /** What may be loaded without asking for more. */
  get bytes(): number {
    return this.held === this.budget.capacity ? Infinity : Math.max(this.held, LIGHT_BYTES);
  }

  demand(bytes: number): void {
    if (bytes <= this.bytes) return;
    const wanted = Math.min(bytes, this.budget.capacity);
    const isQueueing = this.held === 0 && this.budget.waiting > 0;
    if (isQueueing || !this.budget.tryTake(wanted - this.held)) throw new BudgetTakenError(wanted);
    this.held = wanted;
  }

  /** A second wait takes the whole budget, so that a transaction never waits more than twice. */
  async waitFor({ bytes }: BudgetTakenError, signal?: AbortSignal): Promise<void> {
    const wanted = this.waits++ > 0 ? this.budget.capacity : bytes;
    this.leave();
    await this.budget.take(wanted, signal);
    this.held = wanted;
  }

  /** Releases what the remaining work will not need. After a second wait it keeps everything, to avoid a third. */
  shrinkTo(bytes: number): void {
    const kept = bytes <= LIGHT_BYTES ? 0 : bytes;
    if (kept >= this.held || this.waits > 1) return;
    this.budget.giveBack(this.held - kept);
    this.held = kept;
  }

  leave(): void {
    this.budget.giveBack(this.held);
    this.held = 0;
  }
}
