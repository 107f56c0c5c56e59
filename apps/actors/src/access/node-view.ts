import { convertValue, type Field, type GraphNode, type ValueType } from '#graph-model';
import type { JsonValue } from '#json';
import { holdsOn, NEVER, type Condition, type StoredNode, type Visibility } from '#visibility';

/** What a caller may read of one node. Given several versions of it, a value must be readable in all. */
export class NodeView {
  readonly isVisible: boolean;

  constructor(
    private readonly visibility: Visibility,
    private readonly versions: readonly StoredNode[],
  ) {
    this.isVisible =
      versions.length > 0 && versions.every((version) => holdsOn(version, visibility.rows(version.node)));
  }

  readsId(): boolean {
    return this.holds((node) => this.visibility.field(node, node.primaryKey));
  }

  /** `name` is that of a built-in field, or of a part of an address. */
  reads(name: string): boolean {
    return this.holds((node) => {
      const field = node.fields.get(name);
      return field && !field.custom ? this.visibility.field(node, field) : NEVER;
    });
  }

  /** Whether one entry of an address or of `dynamic` can be read. */
  readsEntry(name: string, key: string, value: JsonValue): boolean {
    if (name !== 'dynamic') return this.reads(`${name}.${key}`);
    const { visibility } = this;
    if (this.holds((node) => visibility.dynamicValue(node, key))) return true;
    const defined = [...(this.versions[0]?.node.fields.values() ?? [])].filter(
      (field) => field.custom && field.jsonKey === key && isShownBy(field, value),
    );
    return defined.some((field) =>
      this.holds((node) => (node.fields.get(field.name) === field ? visibility.field(node, field) : NEVER)),
    );
  }

  private holds(conditionOf: (node: GraphNode) => Condition): boolean {
    return this.isVisible && this.versions.every((version) => holdsOn(version, conditionOf(version.node)));
  }
}

/** Whether a defined field shows all of the value. It hides values and list members of the wrong type. */
function isShownBy({ type }: Field, value: JsonValue): boolean {
  const shown = convertValue(type as ValueType, value);
  if (Array.isArray(shown) && Array.isArray(value)) return shown.length === value.length;
  return value === null || shown !== undefined;
}
