import { Semaphore } from './semaphore.js';

/** Runs the tasks of each key a few at a time, in the order in which they came. */
export class Lanes {
  private readonly lanes = new Map<string, { slots: Semaphore; failure?: Promise<never> }>();

  /** With `failsTogether`, a failure also fails the tasks that wait behind it, so that an outage builds no queue. */
  constructor(
    private readonly width: number,
    private readonly options: { failsTogether?: boolean } = {},
  ) {}

  /** A task whose signal aborts before its turn is dropped. One that has started runs to its end. */
  async run<Result>(
    key: string,
    signal: AbortSignal | undefined,
    task: () => Promise<Result>,
  ): Promise<Result> {
    const lane = this.lanes.get(key) ?? { slots: new Semaphore(this.width) };
    this.lanes.set(key, lane);
    const takeTurn = () => {
      const turn = lane.failure ?? task();
      if (this.options.failsTogether) turn.catch(() => void (lane.failure = turn as Promise<never>));
      return turn;
    };
    try {
      return await lane.slots.run(takeTurn, signal);
    } finally {
      if ((lane.slots.isIdle || lane.failure) && this.lanes.get(key) === lane) this.lanes.delete(key);
    }
  }
}
