interface Round<Request, Result> {
  requests: Request[];
  result: Promise<Result>;
}

/**
 * Lets concurrent callers share one read or write. A caller joins the next round, never the running one, which may
 * have started before a write that the caller knows of.
 */
export class SharedRounds<Request, Result> {
  private next?: Round<Request, Result>;
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly work: (requests: Request[]) => Promise<Result>) {}

  join(request: Request): Promise<Result> {
    this.next ??= this.plan();
    this.next.requests.push(request);
    return this.next.result;
  }

  private plan(): Round<Request, Result> {
    const requests: Request[] = [];
    const result = this.last.then(() => {
      this.next = undefined;
      return this.work(requests);
    });
    this.last = result.then(ignore, ignore);
    return { requests, result };
  }
}

const ignore = () => undefined;
