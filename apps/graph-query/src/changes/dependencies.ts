import type { Edge, Field, GraphNode } from '#graph-model';
import { allOf, ALWAYS, leavesOf, type Condition, type Passage } from '#visibility';
import type { MemberPlan, NavigationPlan } from '../plan/plan.js';

/** A test of the row that a part belongs to. Such rows change in one order, so their past can be told exactly. */
export type OwnerTest = Condition & { kind: 'related' };

/** The rows of one node type that an answer is made from, and those that they lead to. */
export interface Dependency {
  node: GraphNode;
  /** A row matters only while it meets this. */
  condition: Condition;
  /** Every test of an owner that decides whether a row counts, or what is shown of it. */
  ownerTests: OwnerTest[];
  /** Every field of the row that is shown or tested. */
  fields: Field[];
  children: Child[];
}

export interface Child extends Dependency {
  edge: Edge;
  /** It matters only under a parent that meets this. */
  onParent: Condition;
  /** It can decide whether the parent is in the answer at all. */
  decides: boolean;
}

export function isOwnerTest(condition: Condition): boolean {
  if (condition.kind !== 'related' || !condition.edge.isOwner) return false;
  return leavesOf(condition.condition).every(({ kind }) => kind !== 'related');
}

export function allBelow(dependency: Dependency): Dependency[] {
  return [dependency, ...dependency.children.flatMap(allBelow)];
}

/** The tables whose changes can reach the answer. */
export function tablesOf(dependency: Dependency): string[] {
  const tables = allBelow(dependency).flatMap(({ node, ownerTests, children }) => [
    node.table,
    ...ownerTests.map(({ edge }) => edge.target.table),
    ...children.flatMap(({ edge: { join } }) => (join.kind === 'link' ? join.table : [])),
  ]);
  return [...new Set(tables)];
}

export function dependenciesOf(plan: NavigationPlan): Dependency {
  const dependency = matching(plan.node, plan.condition);
  for (const { field, usable } of plan.ordering.keys) addValue(dependency, field, usable);
  for (const part of plan.connection)
    if (part.kind === 'nodes') for (const member of part.members) addMember(dependency, member);
  for (const { value } of plan.aggregates.flatMap(({ keys, measures }) => [...keys, ...measures]))
    addValue(value.steps.reduce(addStep, dependency), value.field, value.readable);
  for (const { source, steps, readable } of plan.search?.sources ?? [])
    addValue(steps.reduce(addStep, dependency), source.field, readable);
  return dependency;
}

function matching(node: GraphNode, condition: Condition): Dependency {
  const dependency: Dependency = { node, condition, ownerTests: [], fields: [], children: [] };
  addTests(dependency, condition, { decides: true });
  return dependency;
}

function addMember(parent: Dependency, member: MemberPlan): void {
  switch (member.kind) {
    case 'navigation':
      addTests(parent, member.onParent);
      parent.children.push({
        ...dependenciesOf(member),
        edge: member.edge!,
        onParent: member.onParent,
        decides: member.isRequired,
      });
      return;
    case 'field':
      if (member.otherwise) addMember(parent, member.otherwise);
      return addValue(parent, member.field, member.readable);
    case 'object':
      for (const part of member.members) addMember(parent, part);
      return addTests(parent, member.readable);
    case 'dynamicValue':
      return addTests(parent, member.readable);
    case 'dynamicSubset':
      for (const { readable } of member.keys) addTests(parent, readable);
  }
}

function addValue(holder: Dependency, field: Field | undefined, readable: Condition): void {
  if (field) holder.fields.push(field);
  addTests(holder, readable);
}

function addStep(parent: Dependency, { edge, from, to }: Passage & { edge: Edge }): Dependency {
  const known = parent.children.find(
    (child) => child.edge === edge && child.condition === to && child.onParent === from,
  );
  if (known) return known;
  addTests(parent, from);
  const child = { ...matching(edge.target, to), edge, onParent: from, decides: false };
  parent.children.push(child);
  return child;
}

function addTests(
  holder: Dependency,
  condition: Condition,
  { decides = false, onParent = ALWAYS } = {},
): void {
  if ('operands' in condition) {
    // Next to the test of an edge stands the right to follow it.
    for (const operand of condition.operands) {
      const others =
        condition.kind === 'and' && operand.kind === 'related'
          ? condition.operands.filter((each) => each !== operand)
          : [];
      addTests(holder, operand, { decides, onParent: allOf(others) });
    }
  } else if (condition.kind === 'not') addTests(holder, condition.operand, { decides });
  else if (condition.kind !== 'related') holder.fields.push(condition.field);
  else if (!isOwnerTest(condition)) {
    const { edge } = condition;
    holder.children.push({ ...matching(edge.target, condition.condition), edge, onParent, decides });
  } else if (!holder.ownerTests.includes(condition)) holder.ownerTests.push(condition);
}
