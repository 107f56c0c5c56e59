/** Runs the work on each key in order. A failure also fails what waits behind it, so an outage builds no queue. */
export class KeyTurns {
  private readonly lasts = new Map<string, Promise<unknown>>();

  async run<Result>(key: string, work: () => Promise<Result>): Promise<Result> {
    const turn = this.lasts.get(key)?.then(work) ?? work();
    this.lasts.set(key, turn);
    try {
      return await turn;
    } finally {
      if (this.lasts.get(key) === turn) this.lasts.delete(key);
    }
  }
}
