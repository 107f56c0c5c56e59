import { forbidden } from '#access';
import { quoted, type ApiError } from '#contracts';
import type { Edge, Field, GraphNode } from '#graph-model';
import { ALWAYS, NEVER, type Visibility, type Condition, type Passage } from '#visibility';
import { errorAt, unknownName, type Place } from '../request/errors.js';

export function findField(visibility: Visibility, node: GraphNode, name: string, place: Place): Field {
  const field = node.fields.get(name);
  if (field) return field;
  const start = `The node ${node.name} has no field`;
  if (/^dynamic\W/.test(name) && node.fields.has('dynamic')) {
    const advice =
      "Select a dynamic value as dynamic->'key'; to filter or sort by it, define it in the registry.";
    throw errorAt('UNKNOWN_FIELD', place, `${start} ${quoted(name)}. ${advice}`);
  }
  if (visibility.edges(node).some((edge) => edge.name === name.split('.')[0])) {
    throw errorAt(
      'UNKNOWN_FIELD',
      place,
      `${start} ${quoted(name)}. That is an edge: reach it with a navigation.`,
    );
  }
  const visible = visibility.readableFields(node).map((each) => each.name);
  throw unknownName('UNKNOWN_FIELD', place, start, name, visible);
}

export function demandQuery(visibility: Visibility, node: GraphNode, place: Place): void {
  if (!visibility.mayQuery(node)) throw refusal(node, ['query'], `query ${node.name} nodes`, place);
}

export function demandPassage(visibility: Visibility, source: GraphNode, edge: Edge, place: Place): Passage {
  demandQuery(visibility, edge.target, place);
  const passage = visibility.along(source, edge);
  const { join } = edge;
  if (join.kind === 'link' || visibility.mayFollow(source, edge)) return passage;
  const [node, field] = passage.from === NEVER ? [source, join.field] : [edge.target, join.relatedField];
  const action = `follow the edge ${edge.name}, which joins on the field ${field.name} of ${node.name}`;
  throw refusal(node, ['field', ...(field.permissions[0] ?? [])], action, place);
}

export function unreadableField(
  node: GraphNode,
  name: string,
  permission: readonly string[],
  place: Place,
): ApiError {
  return refusal(node, ['field', ...permission], `read the field ${name} of ${node.name}`, place);
}

/** The condition under which the caller may filter or sort by the field. Throws if they never may. */
export function usableWhere(visibility: Visibility, node: GraphNode, field: Field, place: Place): Condition {
  const usable = visibility.model.strictFilters ? visibility.field(node, field) : ALWAYS;
  if (usable === NEVER) throw unreadableField(node, field.name, field.permissions[0] ?? [], place);
  if (field.custom && !field.custom.indexValid) {
    const signal = `graph/fields/${field.custom.definedOn}/${field.name}`;
    const message = `The index of ${field.name} is not ready yet. The signal ${signal} shows its progress.`;
    throw errorAt('FIELD_INDEX_NOT_READY', place, message, { signal });
  }
  return usable;
}

function refusal(node: GraphNode, permission: readonly string[], action: string, place: Place): ApiError {
  const { message, details } = node.readWith
    ? forbidden([node.readWith], ['read'])
    : forbidden(['graph', node.name], permission);
  return errorAt('FORBIDDEN', place, `You may not ${action}. ${message}`, details);
}
