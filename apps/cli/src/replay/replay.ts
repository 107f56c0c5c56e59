import { retrying, type OrdnaClient } from '#client';
import { REPLAY_SIGNAL, type ReplayProgress } from '#contracts';
import { counted } from '#wording';
import { setTimeout } from 'node:timers/promises';
import type { CommonOptions } from '../command-line/common-options.js';
import { report } from '../output/print.js';
import { Progress } from '../output/progress.js';
import { connect } from '../sessions/connect.js';

const POLL_MS = 250;
const SILENCE_MS = 30_000;

export async function replay(flags: CommonOptions & { wait: boolean }): Promise<void> {
  const client = connect(flags);
  const started = await client.actors.replay();
  if (!flags.wait)
    return report(flags, started, `The replay runs. Follow it with: ordna signals ${REPLAY_SIGNAL} -w`);

  const progress = new Progress('Replaying', 'streams');
  const result = await follow(client, started.replayId, progress).finally(() => progress.end());
  report(
    flags,
    result,
    `Replayed ${counted(result.done, 'event stream')}, and repaired ${counted(result.repaired, 'row')}.`,
  );
}

async function follow(client: OrdnaClient, replayId: string, progress: Progress): Promise<ReplayProgress> {
  for (let seenAt = Date.now(); Date.now() - seenAt < SILENCE_MS; await setTimeout(POLL_MS)) {
    const signals = await retrying(() => client.signals.list(REPLAY_SIGNAL));
    const signal = signals.find(({ properties }) => properties.replayId === replayId);
    if (!signal) continue;
    seenAt = Date.now();
    const status = signal.properties as ReplayProgress;
    if (status.state === 'failed') throw new Error(signal.message);
    if (status.state === 'done') return status;
    progress.update(status.done, status.total);
  }
  throw new Error(
    `The signal ${REPLAY_SIGNAL} says nothing of this replay. Either it was interrupted, or you may not read that signal.`,
  );
}
