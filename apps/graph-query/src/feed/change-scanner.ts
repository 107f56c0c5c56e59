import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { ChangeLog, type Head } from '../changes/change-log.js';
import { Readers } from '../servers/readers.js';
import { cursorExpired, type LogPlace } from './feed-cursor.js';
import { MAX_CANDIDATES, scanStatement, type Candidate, type Scan, type ScanRow } from './scan-statement.js';

export interface Found {
  /** In the order of their changes, each with whether the reader may hold it. */
  ids: Map<string, boolean>;
  reached: LogPlace;
  hasMore: boolean;
}

/** All candidates between two places of the log. */
interface Stretch {
  from: LogPlace;
  to: LogPlace;
  last: Head;
  candidates: Candidate[];
}

/** A long run of changes that do not concern the reader is passed in several requests. */
const SCAN_MS = 3000;

const placeOf = ([sequence, lastId]: Candidate): LogPlace => ({ through: sequence - 1, lastId });

const isBefore = (one: LogPlace, other: LogPlace) =>
  one.through === other.through ? (one.lastId ?? '') < (other.lastId ?? '') : one.through < other.through;

/** Finds the nodes for a page of the feed. */
@Injectable()
export class ChangeScanner {
  /** One change can reach enough nodes for hundreds of pages, and they are found only all together. */
  private readonly unfinished = new LRUCache<string, Stretch>({
    maxSize: 5 * MAX_CANDIDATES,
    sizeCalculation: ({ candidates }) => candidates.length + 100,
    ttl: 60_000,
    updateAgeOnGet: true,
  });

  constructor(
    private readonly readers: Readers,
    private readonly changeLog: ChangeLog,
  ) {}

  /**
   * Looks for one node more than `limit`, so that `hasMore` never tells of changes that the reader may not see. Scans
   * with the same `key` must have the same query, rights and definitions.
   */
  async find(
    scan: Scan & { key: string },
    from: LogPlace,
    head: number,
    limit: number,
    signal: AbortSignal,
  ): Promise<Found> {
    const ids = new Map<string, boolean>();
    let reached: LogPlace = { through: from.through, lastId: from.lastId };
    for (const end = performance.now() + SCAN_MS; reached.through < head;) {
      if (performance.now() > end) return { ids, reached, hasMore: true };
      const stretch = (await this.recall(scan.key, reached)) ?? (await this.read(scan, reached, signal));
      if (!stretch) break;
      const start = reached;
      for (const candidate of stretch.candidates.values().filter((each) => isBefore(start, placeOf(each)))) {
        const [, id, mayBeHeld] = candidate;
        if (ids.size === limit && !ids.has(id)) {
          this.unfinished.set(scan.key, stretch);
          return { ids, reached, hasMore: true };
        }
        ids.set(id, mayBeHeld || (ids.get(id) ?? false));
        reached = placeOf(candidate);
      }
      reached = stretch.to;
    }
    return { ids, reached, hasMore: false };
  }

  private async recall(key: string, place: LogPlace): Promise<Stretch | undefined> {
    const stretch = this.unfinished.get(key);
    const covers = stretch && !isBefore(place, stretch.from) && isBefore(place, stretch.to);
    return covers && (await this.changeLog.has(stretch.last)) ? stretch : undefined;
  }

  private async read(scan: Scan, from: LogPlace, signal: AbortSignal): Promise<Stretch | undefined> {
    const [row] = await this.readers.primary.run<ScanRow>(scanStatement(scan, from), signal);
    const { last, candidates, is_untellable } = row!;
    if (is_untellable) throw cursorExpired('Values that decide what you see have been erased');
    if (!last) return undefined;
    const to = candidates.length < MAX_CANDIDATES ? { through: last.sequence } : placeOf(candidates.at(-1)!);
    return { from, to, last, candidates };
  }
}
