import type { Message, ReplyHead } from '#bus';

export type Answer = Message<ReplyHead>;

/** One client's end of a live query. */
export interface Outlet {
  /** Resolves once the answer has left this process, or never will. */
  write(answer: Answer): Promise<void>;
  /** Ends the subscription with an error reply. */
  fail(refusal: Answer): void;
}

/** Passes answers on one at a time. While the client lags, only the latest is kept. */
export class Subscriber {
  private next?: { answer: Answer; settle(): void };
  private isWriting = false;

  constructor(readonly outlet: Outlet) {}

  /** Resolves once the subscriber no longer holds on to the answer. */
  offer(answer: Answer): Promise<void> {
    return new Promise((settle) => {
      this.next?.settle();
      this.next = { answer, settle };
      if (!this.isWriting) void this.writeAll();
    });
  }

  private async writeAll(): Promise<void> {
    this.isWriting = true;
    for (let taken = this.next; taken; taken = this.next) {
      this.next = undefined;
      await this.outlet.write(taken.answer);
      taken.settle();
    }
    this.isWriting = false;
  }
}
