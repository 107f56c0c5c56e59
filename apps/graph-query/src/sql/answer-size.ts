import type { AggregatePlan, GroupKey } from '../plan/aggregate-plan.js';
import type { MemberPlan, NavigationPlan } from '../plan/plan.js';

const USUAL_VALUE_BYTES = 40;
const CONNECTION_BYTES = 150;
// A dynamic value is usually small but may have megabytes, so these estimates are high on purpose.
const DYNAMIC_VALUE_BYTES = 32 * 1024;
const DYNAMIC_OBJECT_BYTES = 512 * 1024;

/**
 * Estimates whether the answer could exceed `bytes` if every page is full. Only then does the SQL count bytes as it
 * builds the answer, which costs a little per node. Other answers are measured at the end.
 */
export function mayExceed(roots: NavigationPlan[], bytes: number): boolean {
  return sizeOfAll(roots) > bytes;
}

function sizeOfAll(members: MemberPlan[]): number {
  return members.reduce((sum, member) => sum + member.key.length + sizeOf(member), 0);
}

function sizeOfGroups(aggregates: AggregatePlan[]): number {
  const addPart = (sum: number, { key, value: { field } }: GroupKey) =>
    sum + key.length + (field.custom ? DYNAMIC_VALUE_BYTES : USUAL_VALUE_BYTES);
  return aggregates.reduce(
    (sum, { key, keys, measures, limit }) =>
      sum + key.length + limit * [...keys, ...measures].reduce(addPart, USUAL_VALUE_BYTES),
    0,
  );
}

function sizeOf(member: MemberPlan): number {
  switch (member.kind) {
    case 'navigation':
      return member.connection.reduce(
        (sum, part) =>
          sum +
          part.key.length +
          (part.kind === 'nodes' ? member.paging.limit * (3 + sizeOfAll(part.members)) : 0) +
          (part.kind === 'aggregates' ? sizeOfGroups(member.aggregates) : 0),
        CONNECTION_BYTES,
      );
    case 'object':
      return sizeOfAll(member.members);
    case 'dynamicValue':
    case 'dynamicSubset':
      return DYNAMIC_VALUE_BYTES;
    case 'field':
      if (member.field.type === 'dynamic') return DYNAMIC_OBJECT_BYTES;
      return member.field.custom ? DYNAMIC_VALUE_BYTES : USUAL_VALUE_BYTES;
    default:
      return USUAL_VALUE_BYTES;
  }
}
