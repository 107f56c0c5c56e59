import type { Access } from '#access';
import type { GraphNode } from '#graph-model';
import { isConfinable } from '#visibility';
import { Injectable } from '@nestjs/common';
import { noSearchIndex } from '../jobs/jobs.js';
import { Generations } from '../writing/generations.js';

/** Finds the index that a route names, for a caller who may reindex it. */
@Injectable()
export class RequestedIndex {
  constructor(private readonly generations: Generations) {}

  async nodeOf({ access, params }: { access: Access; params: { node: string } }): Promise<GraphNode> {
    const { nodes } = await this.generations.read();
    const node = nodes.get(params.node);
    // Jobs and verification tell of all nodes, so an attribute must not hide any.
    access.demand(
      ['graph', params.node],
      ['reindex'],
      ({ key, isOptional }) => isOptional && node !== undefined && !isConfinable(node, key),
    );
    if (node) return node;
    throw noSearchIndex(
      params.node,
      nodes.keys().filter((name) => access.allows(['graph', name], ['reindex'])),
    );
  }
}
