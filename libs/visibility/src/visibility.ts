import { Access } from '#access';
import { ADDRESS_KEYS, type Caller } from '#contracts';
import type { Edge, Field, GraphNode, Model } from '#graph-model';
import { LRUCache } from 'lru-cache';
import { allOf, ALWAYS, NEVER, type Condition } from './condition.js';
import { conditionOf, grantedRule, implies, inheritedByParts, type NodeRule } from './node-rule.js';

export interface Passage {
  /** The visible nodes from which an edge can be followed. */
  from: Condition;
  /** The targets that the edge leads to. Tests that the source's visibility already implies are left out. */
  to: Condition;
}

const known = new WeakMap<Model, LRUCache<string, Visibility>>();

/** What one caller may see of one model. Every query plan is built from it. */
export class Visibility {
  private readonly rules = new Map<GraphNode, NodeRule>();
  private readonly conditions = new Map<GraphNode, Condition>();
  private readonly passages = new Map<GraphNode, Map<Edge, Passage>>();
  private readonly fieldConditions = new Map<GraphNode, Map<Field, Condition>>();

  private constructor(
    readonly model: Model,
    private readonly access: Access,
  ) {}

  /** Cached, so that callers with the same rights share an instance. */
  static of(model: Model, { grants, attributes }: Pick<Caller, 'grants' | 'attributes'>): Visibility {
    const byRights = remember(known, model, () => new LRUCache<string, Visibility>({ max: 200 }));
    const rights = JSON.stringify([grants, attributes]);
    const create = () => new Visibility(model, new Access({ grants, attributes }));
    return remember<string, Visibility>(byRights, rights, create);
  }

  get readsEverything(): boolean {
    return ['query', 'field'].every((permission) => this.access.allows(['graph'], [permission]));
  }

  mayQuery(node: GraphNode): boolean {
    return this.queryRule(node).length > 0;
  }

  /** Which nodes of this type exist for the caller. */
  rows(node: GraphNode): Condition {
    return remember(this.conditions, node, () => conditionOf(node, this.queryRule(node)));
  }

  /** Where an edge leads for the caller. Following it reveals the fields it joins on, so they must be readable. */
  along(source: GraphNode, edge: Edge): Passage {
    const ofNode = remember(this.passages, source, () => new Map<Edge, Passage>());
    return remember(ofNode, edge, () => {
      const { join, target, isPart } = edge;
      const readable = (node: GraphNode, end: 'field' | 'relatedField') =>
        join.kind === 'fields' && join.guarded?.includes(end) ? this.field(node, join[end]) : ALWAYS;
      const isImplied =
        isPart && implies(inheritedByParts(source, this.queryRule(source)), this.queryRule(target));
      return {
        from: readable(source, 'field'),
        to: allOf([isImplied ? ALWAYS : this.rows(target), readable(target, 'relatedField')]),
      };
    });
  }

  mayFollow(source: GraphNode, edge: Edge): boolean {
    const { from, to } = this.along(source, edge);
    return this.mayQuery(edge.target) && from !== NEVER && to !== NEVER;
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
    return [...node.edges.values()].filter((edge) => this.mayFollow(node, edge));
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
    return remember(this.rules, node, () => grantedRule(this.access, node, [['query']]));
  }

  private readableWhere(node: GraphNode, permissions: Field['permissions']): Condition {
    const rule = grantedRule(
      this.access,
      node,
      permissions.map((permission) => ['field', ...permission]),
    );
    return rule.length > 0 && implies(this.queryRule(node), rule) ? ALWAYS : conditionOf(node, rule);
  }
}

type Cache<Key, Value> = { get(key: Key): Value | undefined; set(key: Key, value: Value): unknown };

function remember<Key, Value>(memory: Cache<Key, Value>, key: Key, compute: () => Value): Value {
  let value = memory.get(key);
  if (value === undefined) memory.set(key, (value = compute()));
  return value;
}
