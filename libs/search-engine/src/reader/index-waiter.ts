import { ApiError, quoted } from '#contracts';
import type { Sql } from '#database';
import { indexedNodeOf } from '#graph-model';
import { Wakeup } from '#waiting';
import { searchUnavailable } from '../engine-errors.js';
import type { SearchEngine } from '../engine.js';
import { findSource, isCompatible, isOfEarlierRelease, type Generation } from '../generation.js';
import type { SearchScope } from '../search-request.js';
import { IndexStateSource, type IndexState } from './index-state.js';

// A notification over NATS may be lost, so a waiting search also polls.
const POLL_MS = 250;
const ENGINE_CHECK_MS = 1000;

/** Holds a search back until an index can answer it. */
export class IndexWaiter {
  private readonly states: IndexStateSource;
  private readonly advanced = new Wakeup();

  constructor(
    sql: Sql,
    private readonly engine: SearchEngine,
    private readonly waitMs: number,
    private readonly onWait?: () => void,
  ) {
    this.states = new IndexStateSource(sql);
  }

  wake(): void {
    this.advanced.notify();
  }

  /**
   * The live generation, once it can serve the request. While a new configuration is being built, the old
   * one serves the sources that it has, unless the request names a position. After an upgrade it serves those too.
   */
  async generationFor(request: SearchScope, { mayBeRecent }: { mayBeRecent: boolean }): Promise<Generation> {
    const { minPosition, sources, signal } = request;
    const node = indexedNodeOf(request.node);
    if (!node) throw new ApiError('NO_SEARCH_INDEX', `The node ${request.node.name} has no search index`);
    const wanted = minPosition === undefined ? undefined : parsePosition(minPosition);

    const canServe = (live: Generation, position: bigint) => {
      const isEarlier = isOfEarlierRelease(live, node);
      if ((wanted !== undefined && position < wanted) || (isEarlier && request.needsCurrentFormat))
        return false;
      return wanted === undefined || isEarlier
        ? sources.length === 0 || sources.some((source) => findSource(live, source))
        : sources.every((source) => findSource(live, source)?.kind === source.kind);
    };
    const choose = ({ generations, position }: IndexState) => {
      const own = generations.filter(
        (each) => each.node === node.name && isCompatible(each, node, this.engine.name),
      );
      if (own.some(({ state }) => state === 'lost')) throw indexLost(node.name);
      return own.find((each) => each.state === 'live' && canServe(each, position));
    };

    if (wanted === undefined && mayBeRecent) {
      const recent = await this.states.recent();
      const generation = recent.generations.some(({ state }) => state === 'lost')
        ? undefined
        : choose(recent);
      if (generation) return generation;
    }
    const failure = wanted === undefined ? 'was not built' : `did not reach position ${wanted}`;
    return this.until(choose, `of ${node.name} ${failure}`, signal);
  }

  private async until(
    find: (state: IndexState) => Generation | undefined,
    failure: string,
    signal?: AbortSignal,
  ): Promise<Generation> {
    const start = performance.now();
    let engineCheckAt = start + POLL_MS;
    for (;;) {
      const seen = this.advanced.count;
      const found = find(await this.states.current());
      if (found) return found;
      this.onWait?.();
      signal?.throwIfAborted();
      const remainingMs = start + this.waitMs - performance.now();
      if (remainingMs <= 0) {
        throw new ApiError('INDEX_BEHIND', `The search index ${failure} within ${this.waitMs} ms`);
      }
      if (performance.now() >= engineCheckAt) {
        // Throws if the engine is down, so that the search fails now and not after the whole wait.
        await this.engine.existingIndexes();
        engineCheckAt = performance.now() + ENGINE_CHECK_MS;
      }
      await this.advanced.waitAfter(seen, Math.min(POLL_MS, remainingMs));
    }
  }
}

export function indexLost(node: string): ApiError {
  return searchUnavailable(`The search index of ${node} is lost, and is being rebuilt`);
}

function parsePosition(text: string): bigint {
  if (/^\d{1,30}$/.test(text)) return BigInt(text);
  throw new ApiError(
    'INVALID_REQUEST',
    `Ordna-Min-Position must be the Ordna-Position of a write, not ${quoted(text)}`,
  );
}
