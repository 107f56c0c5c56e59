import { Database } from '#database';
import { dropEmbeddedIndex, SearchEngine, type Generation } from '#search-engine';
import { Injectable } from '@nestjs/common';
import { Generations, takesWrites } from '../writing/generations.js';

/** Keeps the engine's indexes and the table of generations in agreement. */
@Injectable()
export class IndexJanitor {
  constructor(
    private readonly database: Database,
    private readonly engine: SearchEngine,
    private readonly generations: Generations,
  ) {}

  /** Marks generations whose index is gone. Read `generations` first, or a newly created index could look missing. */
  async noteMissing(generations: Generation[]): Promise<void> {
    const existing = await this.engine.existingIndexes();
    for (const { name } of generations.filter(takesWrites)) {
      if (!existing.has(name)) await this.generations.markMissing(name);
    }
  }

  /** A retired Elasticsearch generation keeps its row until a process with the cluster's URL can drop the index. */
  async dropRetired(generations: Generation[]): Promise<void> {
    for (const { name, engine, state } of generations) {
      if (state !== 'retired') continue;
      if (engine === this.engine.name) await this.engine.drop(name);
      else if (engine === 'postgres') await dropEmbeddedIndex(this.database, name);
      else continue;
      await this.database.query('delete from search_generations where name = $1', [name]);
    }
  }
}
