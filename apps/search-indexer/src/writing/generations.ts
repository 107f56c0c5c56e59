import { Database, type Sql } from '#database';
import { indexedNodes, ModelSource, type GraphNode } from '#graph-model';
import {
  GENERATIONS_SQL,
  isCompatible,
  SearchEngine,
  storedSourcesOf,
  type Generation,
} from '#search-engine';
import { Injectable } from '@nestjs/common';

export interface Catalogue {
  /** The nodes that the configuration gives an index, by name. */
  nodes: Map<string, GraphNode>;
  generations: Generation[];
}

export const takesWrites = ({ state }: Generation) => state === 'building' || state === 'live';

/** Reads `search_generations`, which has one row for each physical search index. */
@Injectable()
export class Generations {
  private readonly models: ModelSource;

  constructor(
    private readonly database: Database,
    private readonly engine: SearchEngine,
  ) {
    this.models = new ModelSource(database);
  }

  /**
   * Every writer calls this first. It retires the generations and sources that the configuration no longer has, so an
   * index never offers a field whose changes it missed, even if the configuration changes back.
   */
  async read(sql: Sql = this.database): Promise<Catalogue> {
    for (;;) {
      // Generations are read first, so that the model is never older than they are.
      const [row] = await sql.query<{ generations: Generation[] }>(
        `select ${GENERATIONS_SQL} as generations`,
      );
      const nodes = new Map(indexedNodes(await this.models.current(sql)).map((node) => [node.name, node]));
      const { generations } = row!;
      let hasChanged = false;
      for (const generation of generations.filter(({ state }) => state !== 'retired')) {
        if (await this.retireOutdated(sql, generation, nodes.get(generation.node))) hasChanged = true;
      }
      if (!hasChanged) return { nodes, generations };
    }
  }

  /** Records that a generation's index has vanished, which makes the supervisor build another. */
  async markMissing(name: string): Promise<void> {
    await this.database.query(
      `update search_generations set state = case state when 'live' then 'lost' else 'retired' end
        where name = $1 and state in ('live', 'building')`,
      [name],
    );
  }

  private async retireOutdated(
    sql: Sql,
    generation: Generation,
    node: GraphNode | undefined,
  ): Promise<boolean> {
    if (!node || !isCompatible(generation, node, this.engine.name)) {
      await sql.query(`update search_generations set state = 'retired' where name = $1`, [generation.name]);
      return true;
    }
    const configured = new Set(storedSourcesOf(node).map(({ key }) => key));
    const tag = generation.sources.findIndex((source) => source && !configured.has(source.key));
    if (tag < 0) return false;
    await sql.query(
      `update search_generations set sources = jsonb_set(sources, $2, 'null') where name = $1`,
      [generation.name, [tag]],
    );
    return true;
  }
}
