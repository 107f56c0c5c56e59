interface Round<Wish, Result> {
  wishes: Wish[];
  result: Promise<Result>;
}

/**
 * Runs one read at a time for all who ask. A caller never joins the read that is under way, which may have
 * missed a write that the caller knows of, but the next one.
 */
export class SharedReads<Wish, Result> {
  private next?: Round<Wish, Result>;
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly read: (wishes: Wish[]) => Promise<Result>) {}

  join(wish: Wish): Promise<Result> {
    this.next ??= this.plan();
    this.next.wishes.push(wish);
    return this.next.result;
  }

  private plan(): Round<Wish, Result> {
    const wishes: Wish[] = [];
    const result = this.last.then(() => {
      this.next = undefined;
      return this.read(wishes);
    });
    this.last = result.then(ignore, ignore);
    return { wishes, result };
  }
}

const ignore = () => undefined;
