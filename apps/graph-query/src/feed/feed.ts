import type { Navigation } from '#contracts';
import { Injectable } from '@nestjs/common';
import { ChangeLog } from '../changes/change-log.js';
import { dependenciesOf, tablesOf } from '../changes/dependencies.js';
import { Relay } from '../changes/relay.js';
import type { NavigationPlan } from '../plan/plan.js';
import { QueryRunner, type Planned, type QueryCall } from '../query-runner.js';
import { errorAt } from '../request/errors.js';
import { Readers } from '../servers/readers.js';
import { ChangeScanner, type Found } from './change-scanner.js';
import {
  cursorExpired,
  definitionsDigest,
  queryDigest,
  rightsDigest,
  type FeedPlace,
} from './feed-cursor.js';
import { listing, logStateSql, pageOf, type Page } from './feed-pages.js';
import { feedReader } from './feed-query.js';

export interface FeedRequest {
  query: Navigation;
  /** Absent to start with every node. */
  place?: FeedPlace;
  /** Goes on from the place even if the query, the rights or the model are no longer those that it was made under. */
  isLenient?: boolean;
}

export interface FeedAnswer {
  /** A JSON array. */
  nodes: Buffer;
  removed: string[];
  hasMore: boolean;
  place: FeedPlace;
  /** Only changes to these tables can reach the query. */
  tables: string[];
  root: NavigationPlan;
}

export const isEmpty = ({ nodes, removed }: FeedAnswer) =>
  nodes.length === '[]'.length && removed.length === 0;

/**
 * Reads the feed: first all nodes, page by page, and then the nodes that the change log leads to. Both are read in
 * their current state, by the statement that any other query would get.
 */
@Injectable()
export class Feed {
  constructor(
    private readonly runner: QueryRunner,
    private readonly readers: Readers,
    private readonly scanner: ChangeScanner,
    private readonly relay: Relay,
    private readonly changeLog: ChangeLog,
  ) {}

  /** With `fromNow`, a request without a place skips all that there is. */
  async read(call: QueryCall, request: FeedRequest, { fromNow = false } = {}): Promise<FeedAnswer> {
    const { query, place: given, isLenient } = request;
    const read = feedReader(query, given?.after);
    const digests = { query: queryDigest(query), rights: rightsDigest(call.caller) };
    if (given && !isLenient) {
      if (given.query !== digests.query)
        throw errorAt('INVALID_CURSOR', '$.cursor', 'This cursor comes from another query.');
      if (given.rights !== digests.rights) throw cursorExpired('Your rights have changed');
    }
    return this.runner.withPlan(call, read, async (planned, signal) => {
      const { roots, visibility, clockReadAt } = planned;
      if (clockReadAt)
        throw errorAt(
          'INVALID_QUERY',
          clockReadAt,
          'The feed takes no now, today or yesterday. A live query does.',
        );
      const root = roots[0]!;
      const dependency = dependenciesOf(root);
      const definitions = definitionsDigest(dependency, visibility.model);
      if (given && !isLenient && given.definitions !== definitions)
        throw cursorExpired('A field or edge that the query depends on has been defined anew');

      const scan = { root, dependency, visibility, key: digests.query + digests.rights + definitions };
      const isFirstPass = given ? given.after !== undefined : !fromNow;
      const head = isFirstPass && given ? 0 : await this.relay.catchUp();
      let found = isFirstPass
        ? undefined
        : await this.scanner.find(scan, given ?? { through: head }, head, root.paging.limit, signal);
      const page = await this.readPage(planned, given, found, signal);
      if (typeof page === 'string') return page;

      // The page may show changes that have no sequence yet, and the cursor must notice if they are ever lost.
      const seen = page.isNumbered ? page.head : await this.relay.catchUp().then(() => this.changeLog.head());
      await this.changeLog.secure(seen);
      const start = { through: given?.through ?? page.head.sequence };
      const after = isFirstPass && page.hasMore ? page.lastCursor! : undefined;
      if (isFirstPass && !after) found = await this.scanner.find(scan, start, seen.sequence, 0, signal);
      return {
        nodes: page.nodes,
        removed: page.removed,
        hasMore: found?.hasMore ?? true,
        place: { ...(found?.reached ?? start), seen, after, ...digests, definitions },
        tables: tablesOf(dependency),
        root,
      };
    });
  }

  /** Reads the found nodes, or else the next page of the first pass. */
  private async readPage(
    planned: Planned,
    place: FeedPlace | undefined,
    found: Found | undefined,
    signal: AbortSignal,
  ) {
    const ids = [...(found?.ids.keys() ?? [])];
    const root: NavigationPlan = found ? listing(planned.roots[0]!, ids) : planned.roots[0]!;
    const heldIds = ids.filter((id) => found?.ids.get(id));
    const answer = await this.runner.execute(
      { ...planned, roots: [root] },
      { signal, statements: this.readers.primary, minPosition: undefined, engineMayPage: false },
      (selection) => logStateSql(selection, root, place, heldIds),
    );
    if (typeof answer === 'string') return answer;
    const page: Page = pageOf(answer.json);
    if (!page.isKept) throw cursorExpired('The changes since this cursor are no longer kept');
    if (!page.isSameHistory) throw cursorExpired('The store has been restored to an earlier state');
    return page;
  }
}
