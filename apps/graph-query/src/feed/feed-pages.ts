import { hasHeadSql, headSql, type Head } from '../changes/change-log.js';
import { COUNTER, type NavigationPlan } from '../plan/plan.js';
import { aliasOf, type RowSelection } from '../sql/row-selection.js';
import type { FeedPlace } from './feed-cursor.js';

/** The change log as the statement that read a page saw it. */
export interface LogState {
  head: Head;
  /** Every change that the statement could see has a sequence. */
  isNumbered: boolean;
  /** All changes after the reader's place are still there. */
  isKept: boolean;
  /** All that the reader has seen is still there. */
  isSameHistory: boolean;
  removed: string[];
}

export interface Page extends LogState {
  /** A JSON array. */
  nodes: Buffer;
  hasMore: boolean;
  lastCursor: string | null;
}

/** The navigation that gives those of the listed nodes that match, in the order of the list. */
export function listing(root: NavigationPlan, listedIds: string[]): NavigationPlan {
  const ordering = { ...root.ordering, keys: [COUNTER], sealsCursors: false };
  return { ...root, listedIds, ordering, paging: { limit: root.paging.limit, isBackward: false } };
}

/** SQL for the `LogState`. Of `heldIds`, those that the root does not give count as removed. */
export function logStateSql(
  selection: RowSelection,
  root: NavigationPlan,
  place: FeedPlace | undefined,
  heldIds: string[],
) {
  const { parameters } = selection;
  const has = ({ sequence, stamp }: Head) =>
    hasHeadSql(parameters.add(sequence, 'bigint'), parameters.add(stamp, 'numeric'));
  const removed = () => `array(
    select held.id from unnest(${parameters.addIds(heldIds)}) held (id)
     where not exists (select ${selection.rowsOf(root, [`${aliasOf(root)}.id = held.id`])} offset 0))`;
  return `json_build_object(
    'head', ${headSql()},
    'isNumbered', (select sequence is not null from change_log order by sequence desc nulls first limit 1),
    'isKept', ${place ? `(select min(sequence) from change_log) <= ${parameters.add(place.through, 'bigint')}` : 'true'},
    'isSameHistory', ${place ? has(place.seen) : 'true'},
    'removed', ${heldIds.length > 0 ? removed() : `'[]'::json`})::text`;
}

const START = '{"page":{"nodes":';
const AFTER_NODES = ',"hasMore":';

/** Takes `{"page":{"nodes":[…],"hasMore":…,"lastCursor":…}}{…}` apart without parsing the nodes. */
export function pageOf(json: Buffer): Page {
  const nodesEnd = json.lastIndexOf(AFTER_NODES);
  const rest = `{${json.toString('utf8', nodesEnd + 1).replace('}}{', ',')}`;
  return { nodes: json.subarray(START.length, nodesEnd), ...(JSON.parse(rest) as Omit<Page, 'nodes'>) };
}
