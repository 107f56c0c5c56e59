import type { Semaphore } from './semaphore.js';

/** Loads this light are bounded by the number of connections, and never wait behind heavy ones. */
const LIGHT_BYTES = 128 * 1024;

/** The transaction must roll back and wait outside. With locks held, it could block those that it waits for. */
export class BudgetTakenError extends Error {
  constructor(readonly bytes: number) {
    super(`The budget has no ${bytes} bytes free`);
  }
}

/**
 * A part of a memory budget, for a transaction that learns only as it goes how much it needs. It outlasts a rollback,
 * so the next attempt has what the last one lacked. A need that exceeds the budget takes all of it.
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

  /** A second wait is for the whole budget, so that there is no third. */
  async waitFor({ bytes }: BudgetTakenError, signal?: AbortSignal): Promise<void> {
    const wanted = this.waits++ > 0 ? this.budget.capacity : bytes;
    this.leave();
    await this.budget.take(wanted, signal);
    this.held = wanted;
  }

  /** Gives back what the rest of the work will not need, unless that could lead to a third wait. */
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
