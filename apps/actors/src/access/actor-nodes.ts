import { ACTOR_TYPES, snakeCase } from '#contracts';
import type { Row } from '#event-store';
import type { GraphNode, Model } from '#graph-model';
import { parseJson, type JsonObject } from '#json';
import type { StoredNode } from '#visibility';
import type { ActorKind } from '../actor/actor-kind.js';
import type { ActorState } from '../actor/actor-state.js';

const copyOf = (row: Row) => parseJson(JSON.stringify(row)) as JsonObject;

/** One state of an actor, as the graph nodes that access rules test. Rows are built on first use. */
export class ActorNodes {
  readonly actor: StoredNode;
  private readonly typeKey: string | undefined;
  private readonly rowsByTable = new Map<string, Map<unknown, Row>>();

  constructor(
    private readonly model: Model,
    private readonly kind: ActorKind,
    private readonly id: string,
    private readonly state: ActorState,
  ) {
    this.typeKey = (state as { typeKey?: string }).typeKey;
    let row: JsonObject | undefined;
    this.actor = {
      node: model.nodes.get(`${kind.type}.${this.typeKey}`) ?? model.nodes.get(kind.type)!,
      get row() {
        return (row ??= copyOf(kind.row(state, id)));
      },
      ownerOf: () => undefined,
    };
  }

  /** A deleted part's type is unknown, so the result has one node for each type that it may have had. */
  part(table: string, id: string): StoredNode[] {
    const stored = this.rowsOf(table).get(id);
    const row = copyOf(stored ?? this.rowOfDeleted(id));
    const types = [...this.model.nodes.values()].filter(
      (node) =>
        node.table === table &&
        node.discriminators.every(([column, value]) => (row[column] ?? value) === value),
    );
    return types.map((node) => ({ node, row, ownerOf: (type) => this.ownerOf(node, row, type) }));
  }

  /** The parts that have one of these fields. `channelKey` does not count, since parts copy the actor's. */
  partsWith(names: string[]): StoredNode[] {
    const hasOne = ({ fields }: GraphNode) =>
      names.some((name) => fields.has(name) && fields.get(name)!.column !== 'channel_key');
    const tables = new Set([...this.model.nodes.values()].filter(hasOne).map(({ table }) => table));
    return this.kind.details
      .filter(({ name }) => tables.has(name))
      .flatMap(({ name }) => [...this.rowsOf(name).keys()].flatMap((id) => this.part(name, id as string)));
  }

  /** It is also known that the part belonged to no actor of another type. */
  private rowOfDeleted(id: string): Row {
    const row: Row = { id, channel_key: this.state.channelKey, type_key: this.typeKey };
    for (const type of ACTOR_TYPES) if (type !== this.kind.type) row[`${snakeCase(type)}_id`] = null;
    return row;
  }

  private ownerOf(node: GraphNode, row: JsonObject, type: GraphNode): StoredNode | undefined {
    if (type.table === this.kind.table.name) return this.actor;
    const id = row[ownersOf(node).get(type)!];
    return typeof id === 'string' ? this.part(type.table, id)[0] : undefined;
  }

  private rowsOf(table: string): Map<unknown, Row> {
    let rows = this.rowsByTable.get(table);
    if (!rows) {
      const all = this.kind.details.find(({ name }) => name === table)!.rows(this.state, this.id);
      this.rowsByTable.set(table, (rows = new Map(all.map((row) => [row.id, row]))));
    }
    return rows;
  }
}

/** The types that a node is a part of, each with the column that holds the owner's id. */
export function ownersOf({ edges }: GraphNode): Map<GraphNode, string> {
  return new Map(
    [...edges.values()].flatMap(({ isOwner, target, join }) =>
      isOwner && join.kind === 'fields' ? [[target, join.field.column] as const] : [],
    ),
  );
}
