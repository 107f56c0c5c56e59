import type { Access, NodeGrant } from '#access';
import { UUID_PATTERN } from '#contracts';
import type { Field, GraphNode } from '#graph-model';
import { attributeCondition } from './attribute-condition.js';
import { allOf, ALWAYS, anyOf, oneOf, NEVER, type Condition } from './condition.js';

/** The grants of one permission that can apply to a node type. A node is covered if any one does. */
export type NodeRule = readonly NodeGrant[];

/** Where any one of these permissions is held on a node type. */
export function grantedRule(access: Access, node: GraphNode, permissions: Field['permissions']): NodeRule {
  if (node.readWith) return ruleFor(node, access.grantsOn([node.readWith], ['read']));
  const grants = node.resources.flatMap((name) =>
    permissions.flatMap((permission) => access.grantsOn(['graph', name], permission)),
  );
  return ruleFor(node, grants);
}

/** Leaves out the grants that no node of this type can meet, and the attributes that all of them meet. */
function ruleFor(node: GraphNode, grants: NodeGrant[]): NodeRule {
  return grants
    .filter(
      (grant) =>
        (grant.id === undefined || UUID_PATTERN.test(grant.id)) && attributeTests(node, grant) !== NEVER,
    )
    .map(({ id, attributes }) => ({
      id,
      attributes: attributes.filter((each) => attributeCondition(node, each) !== ALWAYS),
    }));
}

/** Whether every node that `known` covers is also covered by `wanted`. Both are rules of one caller. */
export function implies(known: NodeRule, wanted: NodeRule): boolean {
  return known.every((held) =>
    wanted.some(
      ({ id, attributes }) =>
        (id === undefined || id === held.id) &&
        attributes.every(({ key }) => held.attributes.some((attribute) => attribute.key === key)),
    ),
  );
}

/** The rule that follows for a node's parts. They share only its built-in `channelKey`, so only that is kept. */
export function inheritedByParts(node: GraphNode, rule: NodeRule): NodeRule {
  const isShared = (key: string) => key === 'channelKey' && !node.fields.get(key)?.custom;
  return rule.map(({ attributes }) => ({ attributes: attributes.filter(({ key }) => isShared(key)) }));
}

export function conditionOf(node: GraphNode, rule: NodeRule): Condition {
  const byAttributes = Map.groupBy(rule, ({ attributes }) => attributes.map(({ key }) => key).join());
  return anyOf(
    [...byAttributes.values()].map((grants) => {
      const ids = grants.flatMap(({ id }) => id ?? []);
      const attributes = attributeTests(node, grants[0]!);
      return ids.length < grants.length ? attributes : allOf([oneOf(node.primaryKey, ids), attributes]);
    }),
  );
}

function attributeTests(node: GraphNode, { attributes }: NodeGrant): Condition {
  return allOf(attributes.map((attribute) => attributeCondition(node, attribute)));
}
