import { limitExceeded } from '#contracts';
import type { Edge, GraphNode } from '#graph-model';
import { allOf, ALWAYS } from '#visibility';
import { errorAt, unknownName } from '../request/errors.js';
import type { RequestedMember, RequestedNavigation } from '../request/requested.js';
import { checkFilter } from './check-filter.js';
import { demandPassage, demandQuery } from './names.js';
import { planAggregates } from './plan-aggregates.js';
import { planOrdering } from './plan-ordering.js';
import { planSearch } from './plan-search.js';
import { planValue } from './plan-values.js';
import type { MemberPlan, NavigationPlan, Ordering, Paging } from './plan.js';
import type { Planning } from './planning.js';
import { TimeZone } from './time-zone.js';

const DEFAULT_LIMIT = 100;

/** Checks a request against the model, the limits and the caller's rights. It touches no server. */
export function planQuery(planning: Planning, roots: RequestedNavigation[]): NavigationPlan[] {
  return roots.map((root) => planNavigation(planning, root, undefined, 1, TimeZone.UTC));
}

function planNavigation(
  planning: Planning,
  requested: RequestedNavigation,
  parent: GraphNode | undefined,
  depth: number,
  parentZone: TimeZone,
): NavigationPlan {
  const { visibility, limits } = planning;
  if (depth > limits.navigationDepth)
    throw limitExceeded('navigationDepth', limits, 'The depth of navigations');
  const index = planning.navigations++;
  if (index >= limits.navigations) throw limitExceeded('navigations', limits, 'The number of navigations');

  const { node, edge } = resolveEdge(planning, requested, parent);
  demandQuery(visibility, node, `${requested.place}.edge`);
  const { from: onParent, to: visible } =
    parent && edge
      ? demandPassage(visibility, parent, edge, `${requested.place}.edge`)
      : { from: ALWAYS, to: visibility.rows(node) };
  const { timeZone } = requested;
  const zone = timeZone == null ? parentZone : TimeZone.named(timeZone, `${requested.place}.timeZone`);
  const condition = allOf([visible, checkFilter(planning, node, zone, requested)]);

  const children: NavigationPlan[] = [];
  const planMember = (member: RequestedMember): MemberPlan => {
    if (member.kind === 'field') member.alsoSelected?.forEach(planMember);
    if (member.kind === 'field' || member.kind === 'dynamicValue') return planValue(visibility, node, member);
    if (member.kind === 'id')
      return { kind: 'field', key: member.key, field: node.primaryKey, readable: ALWAYS };
    if (member.kind === 'object')
      return { ...member, members: member.members.map(planMember), readable: ALWAYS };
    if (member.kind !== 'navigation') return member;
    const child = planNavigation(planning, member, node, depth + 1, zone);
    children.push(child);
    return child;
  };
  const connection = requested.connection.map((member) =>
    member.kind === 'nodes' ? { ...member, members: member.members.map(planMember) } : member,
  );

  const search = planSearch(planning, node, connection, requested);
  const ordering = planOrdering(planning, { node, edge, seesAll: visible === ALWAYS, search }, requested);
  const isSingle = edge?.cardinality === 'single';
  const paging = planPaging(planning, ordering, isSingle, requested);
  const isRequired = requested.require ?? false;
  return {
    kind: 'navigation',
    key: requested.key,
    index,
    node,
    edge,
    isSingle,
    isRequired,
    condition,
    onParent,
    search,
    ordering,
    paging,
    connection,
    aggregates: planAggregates(planning, { node, isSingle, zone }, requested),
    children,
  };
}

function resolveEdge(
  { visibility }: Planning,
  { edge: name, place }: RequestedNavigation,
  parent: GraphNode | undefined,
): { node: GraphNode; edge?: Edge } {
  const edge = parent?.edges.get(name);
  const node = parent ? edge?.target : visibility.model.sets.get(name);
  if (node) return { node, edge };
  const visible = parent
    ? visibility.edges(parent).map((each) => each.name)
    : visibility.nodes().map(({ set }) => set);
  const start = parent ? `The node ${parent.name} has no edge` : 'There is no set';
  throw unknownName('UNKNOWN_EDGE', `${place}.edge`, start, name, visible);
}

function planPaging(
  planning: Planning,
  ordering: Ordering,
  isSingle: boolean,
  requested: RequestedNavigation,
): Paging {
  const { limits, cursors, visibility } = planning;
  const { place } = requested;
  const limit = requested.limit ?? Math.min(DEFAULT_LIMIT, limits.pageSize);
  if (limit > limits.pageSize) throw limitExceeded('pageSize', limits, `${place}.limit`);
  if (limit < 0) throw errorAt('INVALID_QUERY', `${place}.limit`, 'A limit cannot be negative.');

  // A forged cursor would act as a filter on its sort keys, and strict filters forbid that for unreadable fields.
  const mustBeSealed = ordering.sealsCursors && visibility.model.strictFilters;
  const [after, before] = (['after', 'before'] as const).map((name) => {
    const cursor = requested[name];
    if (!cursor) return undefined;
    if (isSingle) throw errorAt('INVALID_QUERY', `${place}.${name}`, 'A single edge has no pages.');
    return cursors.read(cursor, ordering, mustBeSealed, `${place}.${name}`);
  });
  // In a forgiving search, a cursor's position starts with its level.
  const levels = new Set(
    ordering.hasLevel ? [after, before].flatMap((position) => position?.shift() ?? []) : [],
  );
  if (levels.size > 1)
    throw errorAt('INVALID_CURSOR', `${place}.before`, 'The two cursors come from different steps.');
  return {
    limit: isSingle ? 1 : limit,
    after,
    before,
    level: [...levels].map(Number)[0],
    isBackward: requested.isBackward ?? (before !== undefined && after === undefined),
  };
}
