import { Database } from '#database';
import type { GraphNode } from '#graph-model';
import {
  buildDocuments,
  DocumentsRejected,
  IndexMissing,
  loadContents,
  SearchEngine,
  type Generation,
  type NodeContent,
} from '#search-engine';
import { Injectable } from '@nestjs/common';
import { Generations } from './generations.js';

/** Rewrites documents from the current rows in PostgreSQL. A repeated or late write does no harm. */
@Injectable()
export class DocumentWriter {
  constructor(
    private readonly database: Database,
    private readonly engine: SearchEngine,
    private readonly generations: Generations,
  ) {}

  /**
   * With `refresh`, every later search shows the documents, even after a rebuilt index replaces the live one.
   * `DocumentsRejected` is thrown only once all other documents are written.
   */
  async write(
    node: GraphNode,
    ids: Iterable<string>,
    into: Generation[],
    { refresh }: { refresh: boolean },
  ): Promise<void> {
    // Drawn before rows are loaded, so a write with a higher version has seen everything committed by now.
    const [row] = await this.database.query<{ version: string }>(
      `select nextval('search_versions') as version`,
    );
    const version = Number(row!.version);
    let rejection: DocumentsRejected | undefined;
    const reject = (error: unknown) => {
      if (!(error instanceof DocumentsRejected)) throw error;
      rejection ??= error;
    };
    for await (const contents of loadContents(this.database, node, ids)) {
      await this.inEach(into, (generation) =>
        this.writePortion(generation, contents, {
          version,
          refresh: refresh && generation.state === 'live',
        }).catch(reject),
      );
    }
    if (refresh) await this.inEach(into, (generation) => this.refreshIfNearSwap(generation));
    if (rejection) throw rejection;
  }

  private async writePortion(
    generation: Generation,
    contents: NodeContent[],
    options: { version: number; refresh: boolean },
  ): Promise<void> {
    const failures = new Map<string, unknown>();
    const documents = buildDocuments(generation, contents, (id, error) => failures.set(id, error));
    await this.engine.write(generation.name, documents, options);
    if (failures.size === 0) return;
    const [cause] = failures.values();
    throw new DocumentsRejected([...failures.keys()], 'it could not be built', { cause });
  }

  /** A rebuild refreshes its index when it goes live. With no batches left, that may already have happened. */
  private async refreshIfNearSwap({ name, state }: Generation): Promise<void> {
    if (state === 'live') return;
    const [batch] = await this.database.query('select from search_batches where generation = $1 limit 1', [
      name,
    ]);
    if (!batch) await this.engine.refresh(name);
  }

  /** One after the other, so that a large document is in memory once. A failure in one skips no other. */
  private async inEach(
    generations: Generation[],
    work: (generation: Generation) => Promise<void>,
  ): Promise<void> {
    const failures: unknown[] = [];
    for (const generation of generations) {
      await work(generation).catch(async (error: unknown) => {
        // A missing index does not fail the write, since its replacement is built from PostgreSQL.
        if (error instanceof IndexMissing) await this.generations.markMissing(generation.name);
        else failures.push(error);
      });
    }
    if (failures.length > 0) throw failures[0];
  }
}
