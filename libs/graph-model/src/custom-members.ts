import { fieldIndexName } from './field-index.js';
import { addEdge } from './make-node.js';
import type { Definition, ModelDraft } from './model-draft.js';
import { isSortableType, isTextType, type Field } from './model.js';
import { dynamicKeyOf, edgeDefinitionSchema, fieldDefinitionSchema, nameSchema } from './registry-schemas.js';

export function addCustomField(
  draft: ModelDraft,
  definition: Definition,
  [nodeName, name]: [string, string],
  validIndexes: ReadonlySet<string>,
): void {
  const node = definition.lookUp('node', nodeName, draft.nodes);
  if (!node.fields.has('dynamic')) definition.refuse(`The node ${node.name} has no dynamic fields.`);
  definition.parse(nameSchema, name);
  const { type, source } = definition.parse(fieldDefinitionSchema);
  const jsonKey = dynamicKeyOf(source)!;
  const permissions = [[name], ['dynamic', jsonKey]];
  const field: Field = { name, type, column: 'dynamic', jsonKey, nullable: true, permissions };
  const indexName = fieldIndexName(node, field);
  field.custom = { definedOn: node.name, indexName, indexValid: validIndexes.has(indexName) };
  for (const heir of draft.claimName(node, name, definition)) heir.fields.set(name, field);
}

export function addCustomEdge(
  draft: ModelDraft,
  definition: Definition,
  [nodeName, name]: [string, string],
): void {
  const node = definition.lookUp('node', nodeName, draft.nodes);
  definition.parse(nameSchema, name);
  const edge = definition.parse(edgeDefinitionSchema);
  const target = definition.lookUp('set', edge.relatedSet, draft.sets);
  const field = definition.lookUp(`${node.name} field`, edge.field, node.fields);
  const relatedName = edge.relatedField ?? target.primaryKey.name;
  const relatedField = definition.lookUp(`${target.name} field`, relatedName, target.fields);
  if (!canJoin(field, relatedField)) {
    definition.refuse(
      `${field.name} (${field.type}) cannot be matched with ${relatedName} (${relatedField.type}).`,
    );
  }
  const join = { kind: 'fields', field, relatedField, guarded: ['field', 'relatedField'] } as const;
  for (const heir of draft.claimName(node, name, definition)) {
    addEdge(heir, { name, target, cardinality: edge.cardinality, join, custom: true });
  }
}

/** Text may be joined with a UUID, since fields such as `externalReference` often hold ids. */
function canJoin(left: Field, right: Field): boolean {
  const family = ({ type }: Field) => (isTextType(type) || type === 'uuid' ? 'text' : type);
  return isSortableType(left.type) && family(left) === family(right);
}
