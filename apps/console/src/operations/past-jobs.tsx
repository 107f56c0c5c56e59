import type { SearchJob, Signal } from '#client';
import { SEARCH_SIGNAL_PREFIX } from '#contracts';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { client } from '../session/client.js';
import { useViewer } from '../session/viewer.js';
import { Card } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { Badge, Time } from '../ui/values.js';
import { countText, durationText, inWords } from '../ui/wording.js';

const FIRST_SHOWN = 6;

export function PastJobs({ signals }: { signals: Signal[] }) {
  const viewer = useViewer();
  const [isAllShown, setAllShown] = useState(false);
  const indexes = signals
    .filter(({ key }) => key.startsWith(SEARCH_SIGNAL_PREFIX))
    .map(({ properties: { node, jobId, jobState } }) => ({ node: String(node), jobId, jobState }))
    .filter(({ node }) => viewer.may(['graph', node], 'reindex'));
  const query = useQuery({
    // The signals tell when a job has begun or ended.
    queryKey: ['jobs', indexes],
    placeholderData: keepPreviousData,
    async queryFn({ signal }) {
      const jobs = await Promise.all(indexes.map(({ node }) => client.search.jobs(node, { signal })));
      return jobs
        .flat()
        .filter(({ state }) => state !== 'running')
        .sort((one, other) => other.startedAt.localeCompare(one.startedAt));
    },
  });
  if (indexes.length === 0) return null;

  return (
    <Card title="Past jobs">
      <Loaded query={query}>
        {(jobs) => {
          const shown = jobs.filter(({ state }, at) => isAllShown || at < FIRST_SHOWN || state === 'failed');
          return jobs.length === 0 ? (
            <p className="muted">No job has ended yet.</p>
          ) : (
            <>
              <Table
                label="Past jobs"
                rows={shown}
                keyOf={({ jobId }) => jobId}
                columns={[
                  { title: 'Job', cell: ({ kind, node }) => `${inWords(kind)} of the ${node} index` },
                  { title: 'Outcome', kind: 'short', cell: ({ state }) => <Badge state={state} /> },
                  {
                    title: 'Error',
                    cell: ({ error }) => error && <span className="hint error">{error}</span>,
                  },
                  {
                    title: 'Documents',
                    kind: 'number',
                    cell: ({ done, total }) => `${countText(done)} of ${countText(total)}`,
                  },
                  { title: 'Took', kind: 'number', cell: tookText },
                  { title: 'Started', kind: 'number', cell: ({ startedAt }) => <Time at={startedAt} /> },
                ]}
              />
              {shown.length < jobs.length && (
                <button onClick={() => setAllShown(true)}>Show all {jobs.length}</button>
              )}
            </>
          );
        }}
      </Loaded>
    </Card>
  );
}

const tookText = ({ startedAt, endedAt }: SearchJob) =>
  endedAt && durationText((Date.parse(endedAt) - Date.parse(startedAt)) / 1000);
