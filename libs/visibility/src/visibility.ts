import { Access } from '#access';
import { ADDRESS_KEYS, type Caller } from '#contracts';
import type { Edge, Field, GraphNode, Model } from '#graph-model';
import { LRUCache } from 'lru-cache';
import { ALWAYS, NEVER, type Condition } from './condition.js';
import { conditionOf, implies, inheritedByParts, ruleFor, type NodeRule } from './node-rule.js';

type Permissions = Field['permissions'];

const known = new WeakMap<Model, LRUCache<string, Visibility>>();

/** What one caller may see of one model. Nothing can be planned without it. */
export class Visibility {
  private readonly rules = new Map<GraphNode, NodeRule>();
  private readonly conditions = new Map<GraphNode | Edge, Condition>();
  private readonly fieldConditions = new Map<GraphNode, Map<Field, Condition>>();

  private constructor(
    readonly model: Model,
    private readonly access: Access,
  ) {}

  /** Callers with the same rights share one. */
  static of(model: Model, { grants, attributes }: Pick<Caller, 'grants' | 'attributes'>): Visibility {
    let byRights = known.get(model);
    if (!byRights) known.set(model, (byRights = new LRUCache({ max: 200 })));
    const rights = JSON.stringify([grants, attributes]);
    let visibility = byRights.get(rights);
    if (!visibility)
      byRights.set(rights, (visibility = new Visibility(model, new Access({ grants, attributes }))));
    return visibility;
  }

  mayQuery(node: GraphNode): boolean {
    return this.queryRule(node).length > 0;
  }

  /** Which nodes of this type exist for the caller. */
  rows(node: GraphNode): Condition {
    return remember(this.conditions, node, () => conditionOf(node, this.queryRule(node)));
  }

  /** The same for the targets of an edge, less what follows from the source being visible. */
  rowsAlong(source: GraphNode, edge: Edge): Condition {
    return remember(this.conditions, edge, () =>
      edge.isPart && implies(inheritedByParts(source, this.queryRule(source)), this.queryRule(edge.target))
        ? ALWAYS
        : this.rows(edge.target),
    );
  }

  /** On which of the visible nodes the whole field is readable. */
  field(node: GraphNode, field: Field): Condition {
    const ofNode = remember(this.fieldConditions, node, () => new Map<Field, Condition>());
    return remember(ofNode, field, () => this.readableWhere(node, field.permissions));
  }

  dynamicValue(node: GraphNode, key: string): Condition {
    return this.readableWhere(node, [['dynamic', key]]);
  }

  /** The keys of an address or of `dynamic` that are readable on some node, as far as grants name them. */
  grantedKeys(node: GraphNode, field: Field): string[] {
    const named: readonly string[] =
      field.type === 'address'
        ? ADDRESS_KEYS
        : node.resources.flatMap((name) =>
            this.access.subPermissionsOn(['graph', name], ['field', field.name]),
          );
    return [...new Set(named)].filter((key) => this.readableWhere(node, [[field.name, key]]) !== NEVER);
  }

  nodes(): GraphNode[] {
    return [...this.model.nodes.values()].filter((node) => this.mayQuery(node));
  }

  edges(node: GraphNode): Edge[] {
    return [...node.edges.values()].filter((edge) => this.mayQuery(edge.target));
  }

  /** The fields that are readable at least in part, on at least some nodes. */
  readableFields(node: GraphNode): Field[] {
    return [...node.fields.values()].filter(
      (field) =>
        this.field(node, field) !== NEVER ||
        ((field.type === 'address' || field.type === 'dynamic') && this.grantedKeys(node, field).length > 0),
    );
  }

  private queryRule(node: GraphNode): NodeRule {
    return remember(this.rules, node, () => this.ruleOf(node, [['query']]));
  }

  private readableWhere(node: GraphNode, permissions: Permissions): Condition {
    const rule = this.ruleOf(
      node,
      permissions.map((permission) => ['field', ...permission]),
    );
    return rule.length > 0 && implies(this.queryRule(node), rule) ? ALWAYS : conditionOf(node, rule);
  }

  private ruleOf(node: GraphNode, permissions: Permissions): NodeRule {
    const grants = node.resources.flatMap((name) =>
      permissions.flatMap((permission) => this.access.grantsOn(['graph', name], permission)),
    );
    return ruleFor(node, grants);
  }
}

function remember<Key, Value>(memory: Map<Key, Value>, key: Key, compute: () => Value): Value {
  let value = memory.get(key);
  if (value === undefined) memory.set(key, (value = compute()));
  return value;
}
