import type { Navigation } from '#contracts';
import { errorAt } from '../request/errors.js';
import type { RequestReader } from '../query-runner.js';
import { readNavigation } from '../request/read-navigations.js';
import type { RequestedNavigation } from '../request/requested.js';

const PLACE = '$.query';
const NOT_AT_THE_ROOT = ['orderBy', 'after', 'before', 'count', 'aggregates'] as const;

/** Turns a feed's query into the planner's input. `after` is the cursor within its first pass over all nodes. */
export function feedReader(query: Navigation, after: string | undefined): RequestReader {
  const unfit = NOT_AT_THE_ROOT.find((key) => query[key]);
  if (unfit)
    throw errorAt(
      'INVALID_QUERY',
      `${PLACE}.${unfit}`,
      `The feed has an order of its own, and takes no ${unfit}.`,
    );
  if (query.limit === 0)
    throw errorAt('INVALID_QUERY', `${PLACE}.limit`, 'The feed needs a limit of at least 1.');
  refusePhrases(query, PLACE);
  return ({ model }) => {
    const root = readNavigation({ ...query, after }, PLACE);
    const members = root.connection.find((part) => part.kind === 'nodes')?.members ?? [];
    const key = model.sets.get(query.edge)?.primaryKey.name ?? '';
    const clash = members.find((member) => member.key === key && member.kind === 'navigation');
    if (clash)
      throw errorAt(
        'INVALID_QUERY',
        `${PLACE}.node.navigate`,
        `The key ${key} holds the id. Use another alias.`,
      );
    const id = { kind: 'id', key } as const;
    const withId = members.some((member) => member.key === key)
      ? members.map((member) => (member.key === key ? id : member))
      : [id, ...members];
    const connection: RequestedNavigation['connection'] = [
      { kind: 'nodes', key: 'nodes', members: withId },
      { kind: 'hasMore', key: 'hasMore' },
      { kind: 'lastCursor', key: 'lastCursor' },
    ];
    return [{ ...root, key: 'page', connection }];
  };
}

function refusePhrases({ phrase, node }: Navigation, place: string): void {
  if (phrase)
    throw errorAt('INVALID_QUERY', `${place}.phrase`, 'The feed takes no phrase. A live query does.');
  node?.navigate?.forEach((child, at) => refusePhrases(child, `${place}.node.navigate[${at}]`));
}
