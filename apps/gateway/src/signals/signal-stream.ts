import type { Signal, SignalState } from '#contracts';
import type { Writable } from 'node:stream';

/** Writes server-sent events to one reader. While the reader lags, it keeps only each key's latest value. */
export class SignalStream {
  private readonly waiting = new Map<string, Signal | null>();
  private readonly shown = new Set<string>();
  private output?: Writable;

  offer({ key, signal }: SignalState): void {
    if (signal || this.shown.has(key)) this.waiting.set(key, signal);
    else this.waiting.delete(key);
    this.flush();
  }

  /** Sends what was offered so far, and from then on each offer. */
  pipe(output: Writable): void {
    this.output = output.on('drain', () => this.flush());
    this.flush();
  }

  private flush(): void {
    for (const [key, signal] of this.waiting) {
      const output = this.readyOutput;
      if (!output) return;
      this.waiting.delete(key);
      if (signal) this.shown.add(key);
      else this.shown.delete(key);
      output.write(`event: ${signal ? 'signal' : 'removed'}\ndata: ${JSON.stringify(signal ?? { key })}\n\n`);
    }
  }

  private get readyOutput(): Writable | undefined {
    const { output } = this;
    return output && !output.writableNeedDrain && !output.writableEnded ? output : undefined;
  }
}
