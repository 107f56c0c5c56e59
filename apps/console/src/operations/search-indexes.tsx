import type { Signal } from '#client';
import { SEARCH_SIGNAL_PREFIX, type SearchSignalProperties } from '#contracts';
import { useMutation } from '@tanstack/react-query';
import { client } from '../session/client.js';
import { useViewer } from '../session/viewer.js';
import { useNotify } from '../ui/notices.js';
import { Card } from '../ui/page.js';
import { Empty, messageOf } from '../ui/states.js';
import { Badge, Progress } from '../ui/values.js';
import { counted, countText, durationText } from '../ui/wording.js';
import { Plot } from './plot.js';
import type { BoardView, Sample } from './signal-board.js';

export function SearchIndexes({ board: { signals, samples, now } }: { board: BoardView }) {
  // The order index is the most used, so it comes first.
  const isOrder = ({ properties }: Signal) => Number(properties.node === 'order');
  const indexes = signals
    .filter(({ key }) => key.startsWith(SEARCH_SIGNAL_PREFIX))
    .sort((one, other) => isOrder(other) - isOrder(one));
  return (
    <Card
      title="Search indexes"
      tools={<span className="hint">Plots cover up to the last five minutes</span>}
    >
      {indexes.length === 0 && (
        <Empty icon="pulse" title="No index is reporting">
          <p>Indexes appear here while the search indexer runs.</p>
        </Empty>
      )}
      {indexes.map((signal) => (
        <Index key={signal.key} signal={signal} samples={samples.get(signal.key) ?? []} now={now} />
      ))}
    </Card>
  );
}

function Index({ signal, samples, now }: { signal: Signal; samples: Sample[]; now: number }) {
  const index = signal.properties as SearchSignalProperties;
  const { node, state, jobState } = index;
  const [done, total] = jobState === 'succeeded' ? [1, 1] : [index.done, index.total];
  return (
    <div className={`index ${state}`} role="group" aria-label={`${node} index`}>
      <h3>
        {node}
        <span aria-live="polite">
          <Badge state={state} />
        </span>
      </h3>
      <div className="index-progress">
        <p className={`hint ${signal.severity}`}>
          {signal.severity === 'information' ? progressText(index) : signal.message}
        </p>
        <Progress label={`Progress of the ${node} index`} done={done} total={total} />
      </div>
      <Plot title="Rate" unit="/s" measure="perSecond" samples={samples} now={now} />
      <Plot title="Backlog" unit="" measure="backlog" samples={samples} now={now} />
      {useViewer().may(['graph', node], 'reindex') && (
        <JobButtons node={node} isRunning={jobState === 'running'} />
      )}
    </div>
  );
}

function progressText({ jobState, done, total, etaSeconds, backlog }: SearchSignalProperties): string {
  const progress = `${countText(done)} of ${countText(total)}`;
  if (jobState === 'running')
    return etaSeconds ? `${progress}, about ${durationText(etaSeconds)} left` : progress;
  if (jobState === 'cancelled') return `The last job was cancelled at ${progress}`;
  const freshness = backlog > 0 ? `${counted(backlog, 'node')} to go` : 'Up to date';
  return done > 0 ? `${freshness} · last job: ${counted(done, 'document')}` : freshness;
}

const ACTIONS = {
  Update: {
    help: 'Rewrites the documents in place',
    notice: (node: string) => `An update of the ${node} index has started.`,
    run: (node: string) => client.search.update(node),
  },
  Rebuild: {
    help: 'Fills a new index beside the live one. Searches stay complete meanwhile',
    notice: (node: string) => `A rebuild of the ${node} index has started.`,
    run: (node: string) => client.search.update(node, { rebuild: true }),
  },
  Cancel: {
    help: 'Stops the running job',
    notice: (node: string) => `The job on the ${node} index is stopped.`,
    run: (node: string) => client.search.cancel(node),
  },
};

type Action = keyof typeof ACTIONS;

function JobButtons({ node, isRunning }: { node: string; isRunning: boolean }) {
  const notify = useNotify();
  const { mutate, error } = useMutation({
    mutationFn: async (action: Action) => void (await ACTIONS[action].run(node)),
    onSuccess: (_, action) => notify(ACTIONS[action].notice(node)),
  });
  return (
    <>
      <div className="actions">
        {(['Update', 'Rebuild', 'Cancel'] as const).map((action) => {
          // Not `disabled`, which would take the focus from the button that was just pressed.
          const isOff = (action === 'Cancel') !== isRunning;
          return (
            <button
              key={action}
              title={ACTIONS[action].help}
              aria-disabled={isOff}
              onClick={() => isOff || mutate(action)}
            >
              {action}
            </button>
          );
        })}
      </div>
      {error && (
        <p className="note bad" role="alert">
          {messageOf(error)}
        </p>
      )}
    </>
  );
}
