import { Imports } from './imports.js';
import './operations.css';
import { useViewer, type Viewer } from '../session/viewer.js';
import { Page } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { Badge } from '../ui/values.js';
import { nodesOpenToFields } from './define-field.js';
import { DynamicFields } from './dynamic-fields.js';
import { useLiveSignals } from './live-signals.js';
import { PastJobs } from './past-jobs.js';
import { SearchIndexes } from './search-indexes.js';
import { AllSignals, Liveness } from './signal-cards.js';
import { Trouble } from './trouble.js';
import { Webhooks } from './webhooks.js';

const readsSignals = (viewer: Viewer, ...prefix: string[]) =>
  viewer.mayWithin(['signals', ...prefix], 'read');
const managesFields = (viewer: Viewer) => nodesOpenToFields(viewer).length > 0;

export const seesOperations = (viewer: Viewer) =>
  readsSignals(viewer) || managesFields(viewer) || viewer.mayWithin(['webhooks'], 'read');

export function OperationsPage() {
  const viewer = useViewer();
  const live = useLiveSignals(readsSignals(viewer));
  const connection = live.data && !live.error && (
    <span role="status">
      <Badge state={live.data.connection} />
    </span>
  );
  return (
    <Page title="Operations" tools={connection}>
      {readsSignals(viewer) ? (
        <Loaded query={live} rows={8}>
          {(board) => (
            <>
              {board.connection === 'reconnecting' && (
                <p className="note bad" role="alert">
                  The live connection is lost. This is the last known state, until it is back.
                </p>
              )}
              <Trouble signals={board.signals} isLive={board.connection === 'live'} />
              <Liveness signals={board.signals} />
              <Imports signals={board.signals} />
              {readsSignals(viewer, 'graph', 'search') && <SearchIndexes board={board} />}
              <Webhooks signals={board.signals} />
              <PastJobs signals={board.signals} />
              {(readsSignals(viewer, 'graph', 'fields') || managesFields(viewer)) && (
                <DynamicFields signals={board.signals} />
              )}
              <AllSignals signals={board.signals} />
            </>
          )}
        </Loaded>
      ) : (
        <>
          <Webhooks signals={[]} />
          {managesFields(viewer) && <DynamicFields signals={[]} />}
        </>
      )}
    </Page>
  );
}
