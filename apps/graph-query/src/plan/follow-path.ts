import { limitExceeded } from '#contracts';
import type { Edge, GraphNode } from '#graph-model';
import type { Passage } from '#visibility';
import type { Place } from '../request/errors.js';
import { demandPassage } from './names.js';
import type { Planning } from './planning.js';

export type Step = Passage & { edge: Edge };

export interface FollowedPath {
  steps: Step[];
  /** Where the steps end. */
  node: GraphNode;
  /** The rest of the path, which should name a field there. */
  name: string;
}

/** Follows the single edges that a dotted path starts with, such as `order` in `order.invoiceAddress.city`. */
export function followPath(
  { visibility, limits }: Planning,
  start: GraphNode,
  path: string,
  place: Place,
): FollowedPath {
  const steps: Step[] = [];
  const names = path.split('.');
  let node = start;
  while (names.length > 1) {
    const edge = node.edges.get(names[0]!);
    if (edge?.cardinality !== 'single') break;
    if (steps.length >= limits.navigationDepth) {
      const where = typeof place === 'string' ? place : place.path;
      throw limitExceeded('navigationDepth', limits, `The path in ${where}`);
    }
    steps.push({ edge, ...demandPassage(visibility, node, edge, place) });
    names.shift();
    node = edge.target;
  }
  return { steps, node, name: names.join('.') };
}
