import type { Signal, SignalEvent } from '#client';
import { SEARCH_SIGNAL_PREFIX, type SearchSignalProperties } from '#contracts';

export const PLOTTED_MS = 300_000;

export interface Sample {
  at: number;
  perSecond: number;
  backlog: number;
}

/** The current signals, and the recent past of each search index, which the server does not keep. */
export class SignalBoard {
  connection: 'connecting' | 'live' | 'reconnecting' = 'connecting';
  private readonly signals = new Map<string, Signal>();
  private readonly samples = new Map<string, Sample[]>();

  take(event: SignalEvent, at: number): void {
    switch (event.type) {
      case 'connected':
        this.connection = 'live';
        break;
      case 'disconnected':
        this.connection = 'reconnecting';
        break;
      case 'removed':
        this.signals.delete(event.key);
        this.samples.delete(event.key);
        break;
      case 'signal':
        this.signals.set(event.signal.key, event.signal);
        if (event.signal.key.startsWith(SEARCH_SIGNAL_PREFIX)) this.sample(event.signal, at);
    }
  }

  view(now: number): BoardView {
    const signals = [...this.signals.values()].sort((one, other) => one.key.localeCompare(other.key));
    return { connection: this.connection, signals, samples: new Map(this.samples), now };
  }

  private sample({ key, properties }: Signal, at: number): void {
    const { perSecond, backlog } = properties as SearchSignalProperties;
    const samples = this.samples.get(key) ?? [];
    // Keep one sample from before the plotted period: it gives the value at the plot's left edge.
    const first = Math.max(
      0,
      samples.findLastIndex((sample) => sample.at < at - PLOTTED_MS),
    );
    this.samples.set(key, [...samples.slice(first), { at, perSecond, backlog }]);
  }
}

export interface BoardView {
  connection: SignalBoard['connection'];
  signals: Signal[];
  samples: ReadonlyMap<string, Sample[]>;
  now: number;
}
