import type { LoadBudget } from './load-budget.js';

/** Loads this light are bounded by the number of connections, and never wait behind heavy ones. */
const LIGHT_BYTES = 128 * 1024;

/** The transaction must roll back and wait outside. With locks held, it could block those that it waits for. */
export class NoRoomError extends Error {
  constructor(readonly bytes: number) {
    super(`There is no room to load ${bytes} bytes`);
  }
}

/** One writer's share of the budget, kept over its attempts. What is heavier than the budget takes all of it. */
export class Room {
  private held = 0;
  private hasWaited = false;

  constructor(private readonly budget: LoadBudget) {}

  /** What may be loaded without asking for more. */
  get bytes(): number {
    return this.held === this.budget.capacity ? Infinity : Math.max(this.held, LIGHT_BYTES);
  }

  demand(bytes: number): void {
    if (bytes <= this.bytes) return;
    const wanted = Math.min(bytes, this.budget.capacity);
    const isQueueing = this.held === 0 && this.budget.hasWaiters;
    if (isQueueing || !this.budget.tryTake(wanted - this.held)) throw new NoRoomError(wanted);
    this.held = wanted;
  }

  /** A second wait is for the whole budget, so that there is no third. */
  async waitFor({ bytes }: NoRoomError, signal?: AbortSignal): Promise<void> {
    const wanted = this.hasWaited ? this.budget.capacity : bytes;
    this.hasWaited = true;
    this.leave();
    await this.budget.take(wanted, signal);
    this.held = wanted;
  }

  leave(): void {
    this.budget.giveBack(this.held);
    this.held = 0;
  }
}
