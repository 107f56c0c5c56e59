import type { Field, GraphNode } from '#graph-model';
import { ALWAYS, anyOf, NEVER, type Visibility } from '#visibility';
import type { RequestedMember } from '../request/requested.js';
import { findField, unreadableField } from './names.js';
import type { MemberPlan } from './plan.js';

type RequestedValue = RequestedMember & { kind: 'field' | 'dynamicValue' };

/** Checks one selected value, and works out on which nodes the caller may read it. */
export function planValue(visibility: Visibility, node: GraphNode, requested: RequestedValue): MemberPlan {
  const { key, place } = requested;
  if (requested.kind === 'dynamicValue') {
    const { dynamicKey } = requested;
    findField(visibility, node, 'dynamic', place);
    const readable = visibility.dynamicValue(node, dynamicKey);
    if (readable === NEVER)
      throw unreadableField(node, `dynamic->'${dynamicKey}'`, ['dynamic', dynamicKey], place);
    return { kind: 'dynamicValue', key, dynamicKey, readable };
  }

  const field = findField(visibility, node, requested.name, place);
  const readable = visibility.field(node, field);
  const otherwise = readable === ALWAYS ? undefined : permittedPart(visibility, node, field, key);
  if (readable !== NEVER) return { kind: 'field', key, field, readable, otherwise };
  if (otherwise) return otherwise;
  throw unreadableField(node, field.name, field.permissions[0] ?? [], place);
}

/** For an address or `dynamic` that is not readable as a whole, selects the keys that the caller may read. */
function permittedPart(
  visibility: Visibility,
  node: GraphNode,
  field: Field,
  key: string,
): MemberPlan | undefined {
  const granted =
    field.type === 'address' || field.type === 'dynamic' ? visibility.grantedKeys(node, field) : [];
  if (granted.length === 0) return undefined;
  if (field.type === 'dynamic') {
    const keys = granted.map((dynamicKey) => ({
      dynamicKey,
      readable: visibility.dynamicValue(node, dynamicKey),
    }));
    return { kind: 'dynamicSubset', key, keys };
  }
  const members = granted.map((partKey) => {
    const part = node.fields.get(`${field.name}.${partKey}`)!;
    return { kind: 'field', key: partKey, field: part, readable: visibility.field(node, part) } as const;
  });
  return { kind: 'object', key, members, readable: anyOf(members.map(({ readable }) => readable)) };
}
