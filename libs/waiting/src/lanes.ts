import { Semaphore } from './semaphore.js';

/** Runs the tasks of each key a few at a time, in the order in which they came. */
export class Lanes {
  private readonly lanes = new Map<string, Semaphore>();

  constructor(private readonly width: number) {}

  /** A task whose signal aborts before its turn is dropped. One that has started runs to its end. */
  async run<Result>(key: string, signal: AbortSignal, task: () => Promise<Result>): Promise<Result> {
    const lane = this.lanes.get(key) ?? new Semaphore(this.width);
    this.lanes.set(key, lane);
    try {
      return await lane.run(task, signal);
    } finally {
      if (lane.isIdle && this.lanes.get(key) === lane) this.lanes.delete(key);
    }
  }
}
