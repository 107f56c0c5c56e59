import type { SearchVerification } from '#contracts';
import { Database } from '#database';
import { lastPosition } from '#event-store';
import { searchSourcesOf, type GraphNode } from '#graph-model';
import { buildDocuments, loadContents, SearchEngine, SearchReader, type Generation } from '#search-engine';
import { Injectable } from '@nestjs/common';
import { idsInRange } from '../jobs/ids-in-range.js';

type Difference = SearchVerification['differences'][number];

const IDS_PER_PAGE = 2000;
const MAX_COMPARISONS = 3;

/** Compares an index with documents built from scratch, by their digests. */
@Injectable()
export class Verifier {
  constructor(
    private readonly database: Database,
    private readonly engine: SearchEngine,
    private readonly reader: SearchReader,
  ) {}

  /** A change that is still being indexed looks like a difference, so only one that persists is reported. */
  async verifyPage(node: GraphNode, after: string | null, signal: AbortSignal): Promise<SearchVerification> {
    let page = await this.compareLive(node, after, signal);
    for (let done = 1; done < MAX_COMPARISONS && page.differences.size > 0; done++) {
      const earlier = page.differences;
      page = await this.compareLive(node, after, signal);
      for (const key of page.differences.keys()) if (!earlier.has(key)) page.differences.delete(key);
    }
    return { ...page, differences: [...page.differences.values()] };
  }

  private async compareLive(node: GraphNode, after: string | null, signal: AbortSignal) {
    const minPosition = await lastPosition(this.database);
    const request = { node, sources: searchSourcesOf(node), minPosition, signal };
    return this.reader.withGeneration(request, (generation) => this.compare(node, generation, after));
  }

  private async compare(node: GraphNode, generation: Generation, after: string | null) {
    const stored = await idsInRange(this.database, node, { after, through: null }, IDS_PER_PAGE);
    let through = stored.length === IDS_PER_PAGE ? stored.at(-1)! : null;
    const indexed = await this.engine.digests(generation.name, { after, through }, 2 * IDS_PER_PAGE);
    if (indexed.size === 2 * IDS_PER_PAGE) through = [...indexed.keys()].at(-1)!;
    const ids = new Set([...stored.filter((id) => through === null || id <= through), ...indexed.keys()]);

    let checked = 0;
    const differences = new Map<string, Difference>();
    for await (const contents of loadContents(this.database, node, ids)) {
      for (const { id, digest } of buildDocuments(generation, contents)) {
        if (digest !== null) checked++;
        const found = indexed.get(id) ?? null;
        if (found === digest) continue;
        const problem = found === null ? 'missing' : digest === null ? 'extra' : 'stale';
        differences.set(`${id} ${found}`, { id, problem });
      }
    }
    return { checked, differences, next: through };
  }
}
