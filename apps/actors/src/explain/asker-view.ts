import { ACTOR_TYPES, ApiError, quoted, UUID_PATTERN } from '#contracts';
import type { Sql } from '#database';
import { isValueType, type GraphNode } from '#graph-model';
import { holdsOn, valuesOf, type StoredNode, type Visibility } from '#visibility';
import { ownersOf } from '../access/actor-nodes.js';
import { loadNodes } from '../access/load-nodes.js';

export const noSuchNode = ({ name }: GraphNode, reference: string) =>
  new ApiError('NOT_FOUND', `There is no ${name} ${quoted(reference)} that you may see`);

/** What the one who asks for an explanation may learn of nodes. */
export class AskerView {
  constructor(
    private readonly sql: Sql,
    private readonly visibility: Visibility,
  ) {}

  nodeNames(): string[] {
    return this.visibility.nodes().map(({ name }) => name);
  }

  /** By id, or else by an actor's number. A hidden node is refused just as one that does not exist. */
  async find(node: GraphNode, reference: string): Promise<StoredNode> {
    const { sql, visibility } = this;
    const type = ACTOR_TYPES.find((each) => each === (node.base ?? node).name);
    const number = UUID_PATTERN.test(reference) ? undefined : type && node.fields.get(`${type}Number`);
    const [numbered] = number
      ? await sql.query<{ id: string }>(`select id from ${node.table} where ${number.column} = $1`, [
          reference,
        ])
      : [];
    const id = UUID_PATTERN.test(reference) ? reference.toLowerCase() : numbered?.id;
    const stored = id === undefined ? undefined : (await loadNodes(sql, node, [id])).get(id);
    const seesAs = (seen: GraphNode) =>
      holdsOn(stored!, visibility.rows(seen)) &&
      (!number || holdsOn(stored!, visibility.field(seen, seen.fields.get(number.name)!)));
    if (!stored || !(seesAs(node) || seesAs(stored.node))) throw noSuchNode(node, reference);
    return stored;
  }

  /**
   * The values that an attribute is tested against: the node's own, or else its owner's. Where filters on hidden fields
   * are forbidden, it refuses for a hidden one, since yes or no would tell its value as a filter does.
   */
  valuesOf(stored: StoredNode, key: string): string[] | undefined {
    const { visibility } = this;
    const owners = [...ownersOf(stored.node).keys()].flatMap((type) => stored.ownerOf(type) ?? []);
    const holder = [stored, ...owners].find(({ node }) => node.fields.has(key));
    const field = holder?.node.fields.get(key);
    if (!holder || !field || !isValueType(field.type)) return undefined;
    const { node } = holder;
    if (holdsOn(holder, visibility.rows(node)) && holdsOn(holder, visibility.field(node, field)))
      return valuesOf(holder, field);
    if (!visibility.model.strictFilters) return undefined;
    const required = `graph/${node.name}:field:${key}`;
    throw new ApiError(
      'FORBIDDEN',
      `The answer depends on a field that you may not read. This needs the permission ${required}`,
      { required },
    );
  }
}
