import type { AttributeCondition } from '#access';
import { type AttributeTest } from '#access';
import {
  attributeValuesAs,
  isArrayType,
  isValueType,
  type Edge,
  type Field,
  type GraphNode,
} from '#graph-model';
import { allOf, ALWAYS, anyOf, NEVER, not, oneOf, type Condition } from './condition.js';

/** The condition that a grant's attribute puts on nodes of one type, for both queries and writes. */
export function attributeCondition(node: GraphNode, attribute: AttributeCondition): Condition {
  const { key, values, isOptional } = attribute;
  const field = node.fields.get(key);
  if (field) return holdsOneOf(field, values);
  if (!isOptional) return NEVER;

  const ofOwners = ownersWith(node, key).map((edge): Condition => {
    const condition = attributeCondition(edge.target, attribute);
    const ofOwner: Condition = condition === NEVER ? NEVER : { kind: 'related', edge, condition };
    // A part can have one of several owner types. A null reference means that this owner type does not apply.
    const { join } = edge;
    return join.kind === 'fields' && join.field.nullable
      ? anyOf([{ kind: 'isNull', field: join.field }, ofOwner])
      : ofOwner;
  });
  // A base type, such as `ticket`, must not show the nodes that the condition of a derived type hides.
  const ofTypes = node.heirs.map((heir) => {
    const types = heir.discriminators.map(([, typeKey]) => typeKey);
    return anyOf([not(oneOf(node.fields.get('typeKey')!, types)), attributeCondition(heir, attribute)]);
  });
  return allOf([...ofOwners, ...ofTypes]);
}

/** Whether an attribute of this name can tell the nodes of this type apart. */
export function isConfinable(node: GraphNode, key: string): boolean {
  return attributeCondition(node, { key, values: [], isOptional: true }) !== ALWAYS;
}

/** For work that reports on every node, such as reindexing: a grant counts only if no attribute narrows it. */
export function narrowsNothingOf(node: GraphNode | undefined): AttributeTest {
  return ({ key, isOptional }) => isOptional && node !== undefined && !isConfinable(node, key);
}

/** The node's own field of that name, or else those of the nodes that it is a part of. */
export function confiningFields(node: GraphNode, key: string): Field[] {
  const holders = node.fields.has(key)
    ? [node]
    : ownersWith(node, key).flatMap(({ target }) => [target, ...target.heirs]);
  return holders.flatMap(({ fields }) => fields.get(key) ?? []);
}

function ownersWith(node: GraphNode, key: string): Edge[] {
  return [...node.edges.values()].filter(
    ({ isOwner, target }) => isOwner && [target, ...target.heirs].some(({ fields }) => fields.has(key)),
  );
}

function holdsOneOf(field: Field, given: readonly string[]): Condition {
  if (!isValueType(field.type)) return NEVER;
  const values = attributeValuesAs(field.type, given);
  return isArrayType(field.type) && values.length > 0
    ? { kind: 'anyof', field, values }
    : oneOf(field, values);
}
