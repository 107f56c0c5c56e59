import { isArrayType, isTextType, type Edge, type Field, type GraphNode, type ValueType } from './model.js';

/** A B-tree or GIN entry holds about 2,700 bytes, so only this much of a text in a JSON column is indexed. */
const INDEXED_CHARACTERS = 512;

export const SQL_TYPES: Record<ValueType, string> = {
  text: 'text',
  enum: 'text',
  number: 'numeric',
  boolean: 'boolean',
  instant: 'timestamptz',
  uuid: 'uuid',
  '[text]': 'text[]',
  '[enum]': 'text[]',
};

/** Only for names from the registry, which must be constants to match an index. Values go in parameters. */
export function sqlLiteral(text: string): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  return text.includes('\\') ? `E${quoted.replaceAll('\\', '\\\\')}` : quoted;
}

/** The field's value on the row `alias`, in its SQL type. Text orders by code point. */
export function fieldSql(field: Field, alias: string): string {
  const column = `${alias}.${field.column}`;
  if (field.jsonKey === undefined) return column;
  const key = sqlLiteral(field.jsonKey);
  if (!field.custom) return `(${column}->>${key} collate "C")`;
  if (isTextType(field.type)) return `(ordna_text(${column}->${key}) collate "C")`;
  return `ordna_${isArrayType(field.type) ? 'texts' : field.type}(${column}->${key})`;
}

/** Whether the field's index holds only the start of each text. */
export function isClipped(field: Field): boolean {
  const isInJsonIndex =
    field.custom !== undefined || (field.isIndexed === true && field.jsonKey !== undefined);
  return isInJsonIndex && (isTextType(field.type) || isArrayType(field.type));
}

/** Cuts `expression` as the field's index cuts its values. */
export function clippedSql(field: Field, expression: string): string {
  if (!isClipped(field)) return expression;
  return `${isArrayType(field.type) ? 'ordna_clipped' : 'left'}(${expression}, ${INDEXED_CHARACTERS})`;
}

/** What the field's index holds, and what a defined field sorts by. */
export function indexedSql(field: Field, alias: string): string {
  return clippedSql(field, fieldSql(field, alias));
}

/** A key that sorts the text `expression` as people do: 9 before 10, and a before B. */
export function naturalSql(expression: string): string {
  return `(ordna_natural(${expression}) collate "C")`;
}

/** An equality in the form that the field's index serves. */
export function equalsSql(field: Field, alias: string, value: string): string {
  const exact = `${fieldSql(field, alias)} = ${value}`;
  return isClipped(field) ? `${indexedSql(field, alias)} = ${clippedSql(field, value)} and ${exact}` : exact;
}

/** The conditions that make the row `alias` one of this node. */
export function nodeConditions(node: GraphNode, alias: string): string[] {
  return node.discriminators.map(([column, value]) => `${alias}.${column} = ${sqlLiteral(value)}`);
}

/** The conditions under which the edge leads from the row `source` to the row `target`. */
export function edgeConditions({ join, target: node }: Edge, source: string, target: string): string[] {
  const conditions = nodeConditions(node, target);
  if (join.kind === 'link') {
    const key =
      join.relationKey === undefined ? '' : ` and link.relation_key = ${sqlLiteral(join.relationKey)}`;
    const ends = `link.${join.sourceColumn} = ${source}.id and link.${join.targetColumn} = ${target}.id`;
    return [`exists (select from ${join.table} link where ${ends}${key})`, ...conditions];
  }

  const { field, relatedField } = join;
  const [own, related] = [fieldSql(field, source), fieldSql(relatedField, target)];
  if (field.type === 'uuid' && relatedField.type !== 'uuid') {
    return [equalsSql(relatedField, target, `${own}::text`), ...conditions];
  }
  if (relatedField.type === 'uuid' && field.type !== 'uuid') {
    return [`${related} = ordna_uuid(to_jsonb(${own}))`, ...conditions];
  }
  // The join may start from either table, so the equality is written in a form for each one's index.
  if (isClipped(field)) conditions.push(`${indexedSql(field, source)} = ${clippedSql(field, related)}`);
  return [equalsSql(relatedField, target, own), ...conditions];
}

/** An instant as the API writes it: milliseconds, or microseconds where it has them. */
export function instantTextSql(expression: string): string {
  return `replace(to_char(${expression} at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"'), '000Z', 'Z')`;
}
