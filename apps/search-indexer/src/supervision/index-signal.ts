import { searchSignalKey, type SearchSignalProperties, type SignalReport } from '#contracts';
import { currentGeneration, type IndexStatus } from '../jobs/index-status.js';

export interface Backlog {
  /** Commits that the index does not show yet. */
  lag: number;
  /** The nodes that they have written. */
  backlog: number;
  /** Why the index cannot be written at present. */
  trouble?: string | null;
  /** Changes wait, and none gets indexed. */
  isStalled: boolean;
}

const RUNNING = {
  update: { state: 'updating', code: 'SEARCH_INDEX_UPDATING', verb: 'Updating' },
  rebuild: { state: 'rebuilding', code: 'SEARCH_INDEX_REBUILDING', verb: 'Rebuilding' },
} as const;

export function indexSignal(
  status: IndexStatus,
  { lag, backlog, trouble, isStalled }: Backlog,
): SignalReport {
  const { name, job } = status;
  const running = job?.state === 'running' ? job : undefined;
  const [done, total] = [job?.done ?? 0, job?.total ?? 0];
  const rate = running ? done / Math.max(running.runningSeconds, 0.001) : 0;
  const error = trouble ?? running?.trouble ?? job?.error ?? null;
  const properties: SearchSignalProperties = {
    node: name,
    state: running ? RUNNING[running.kind].state : error ? 'failed' : 'idle',
    done,
    total,
    perSecond: Math.round(rate),
    etaSeconds: running ? (rate > 0 ? Math.ceil((total - done) / rate) : null) : 0,
    lag,
    backlog,
    jobId: job?.id ?? null,
    jobState: job?.state ?? null,
    error,
  };
  const signal = (severity: SignalReport['severity'], code: string, messageTemplate: string) => ({
    key: searchSignalKey(name),
    severity,
    code,
    messageTemplate,
    properties,
  });

  if (error) return signal('error', 'SEARCH_INDEX_FAILED', 'The {node} index cannot be written. {error}');
  if (isStalled && lag > 0) {
    return signal(
      'error',
      'SEARCH_INDEX_STALLED',
      'The {node} index does not advance, with {lag} changes to go',
    );
  }
  if (running) {
    const { code, verb } = RUNNING[running.kind];
    if (status.generations.some(({ state }) => state === 'lost')) {
      return signal(
        'warning',
        code,
        'The {node} index was lost. Searches fail until it is rebuilt: {done} of {total}',
      );
    }
    return signal('information', code, `${verb} the {node} index: {done} of {total}`);
  }
  if (!currentGeneration(status)) {
    return signal(
      'warning',
      'SEARCH_INDEX_OUTDATED',
      'The {node} index needs a rebuild for its configuration',
    );
  }
  return lag > 0
    ? signal('information', 'SEARCH_INDEX_FOLLOWING', 'The {node} index has {lag} changes to go')
    : signal('information', 'SEARCH_INDEX_CURRENT', 'The {node} index is up to date');
}
