import type { Navigation } from '#contracts';
import { Injectable } from '@nestjs/common';
import { ChangeLog } from '../changes/change-log.js';
import { dependenciesOf, tablesOf } from '../changes/dependencies.js';
import { Relay } from '../changes/relay.js';
import type { NavigationPlan } from '../plan/plan.js';
import { QueryRunner, type Planned, type QueryCall } from '../query-runner.js';
import { errorAt } from '../request/errors.js';
import { Readers } from '../servers/readers.js';
import {
  cursorExpired,
  definitionsDigest,
  queryDigest,
  rightsDigest,
  type FeedPlace,
  type LogPlace,
} from './feed-cursor.js';
import { listing, logStateSql, pageOf, type Page } from './feed-pages.js';
import { feedReader } from './feed-query.js';
import { scanStatement, type Scan, type ScanRow } from './scan-statement.js';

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
}

interface Found {
  /** In the order of their changes, each with whether the reader may hold it. */
  ids: Map<string, boolean>;
  reached: LogPlace;
  hasMore: boolean;
}

/** A long stretch of changes that do not concern the reader is passed in several requests. */
const SCAN_MS = 3000;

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

      const scan = { root, dependency, visibility };
      const isFirstPass = given ? given.after !== undefined : !fromNow;
      const head = isFirstPass && given ? 0 : await this.relay.catchUp();
      let found = isFirstPass
        ? undefined
        : await this.find(scan, given ?? { through: head }, head, root.paging.limit, signal);
      const page = await this.readPage(planned, given, found, signal);
      if (typeof page === 'string') return page;

      // The page may show changes that have no sequence yet, and the cursor must notice if they are ever lost.
      const seen = page.isNumbered ? page.head : await this.relay.catchUp().then(() => this.changeLog.head());
      await this.changeLog.secure(seen);
      const start = { through: given?.through ?? page.head.sequence };
      const after = isFirstPass && page.hasMore ? page.lastCursor! : undefined;
      if (isFirstPass && !after) found = await this.find(scan, start, seen.sequence, 0, signal);
      return {
        nodes: page.nodes,
        removed: page.removed,
        hasMore: found?.hasMore ?? true,
        place: { ...(found?.reached ?? start), seen, after, ...digests, definitions },
        tables: tablesOf(dependency),
      };
    });
  }

  /** Looks for one node more than `limit`, so that `hasMore` never tells of changes that the reader may not see. */
  private async find(
    scan: Scan,
    from: LogPlace,
    head: number,
    limit: number,
    signal: AbortSignal,
  ): Promise<Found> {
    const ids = new Map<string, boolean>();
    let reached: LogPlace = { through: from.through, lastId: from.lastId };
    for (const end = performance.now() + SCAN_MS; reached.through < head;) {
      if (performance.now() > end) return { ids, reached, hasMore: true };
      const [row] = await this.readers.primary.run<ScanRow>(scanStatement(scan, reached, limit + 1), signal);
      if (row!.is_untellable) throw cursorExpired('Values that decide what you see have been erased');
      for (const { sequence, id, mayBeHeld } of row!.candidates) {
        if (ids.size === limit && !ids.has(id)) return { ids, reached, hasMore: true };
        ids.set(id, mayBeHeld || (ids.get(id) ?? false));
        reached = { through: sequence - 1, lastId: id };
      }
      if (row!.through === null) break;
      reached = { through: Number(row!.through) };
    }
    return { ids, reached, hasMore: false };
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
