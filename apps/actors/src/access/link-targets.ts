import { ApiError } from '#contracts';
import type { Sql } from '#database';
import type { GraphNode } from '#graph-model';
import { ALWAYS, holdsOn, NEVER, type StoredNode, type Visibility } from '#visibility';
import type { ActorStream } from '../actor/actor-aggregate.js';
import type { ActorKind } from '../actor/actor-kind.js';
import type { Target } from '../actor/decision.js';
import { ActorNodes, ownersOf } from './actor-nodes.js';
import type { ActorPermissions } from './actor-permissions.js';
import { loadNodes } from './load-nodes.js';

export const keyOfTarget = ({ node, id, relationKey }: Target) => `${relationKey}/${node}/${id}`;

/** Checks access to link targets. A target is "in reach" if the caller may query it or write to its actor. */
export class LinkTargets {
  constructor(
    private readonly sql: Sql,
    private readonly visibility: Visibility,
    private readonly kind: ActorKind,
    private readonly permissions: ActorPermissions,
    /** Actors loaded in this transaction. Their unsaved changes are not in the tables yet. */
    private readonly streams: ReadonlyMap<string, ActorStream> = new Map(),
  ) {}

  /** The refusal is the same for a node that is out of reach as for one that does not exist. */
  async demand({ node: name, id }: Target): Promise<void> {
    const node = this.nodeNamed(name);
    const reachesAll = this.reachesAll(node);
    const found = (await this.load(node, [id], !reachesAll)).get(id);
    if (!found || !(reachesAll || this.reaches(found)))
      throw new ApiError('NOT_FOUND', `There is no ${name} ${id}`);
  }

  /** A missing node counts as in reach only for a caller who reaches every node of its type. */
  async areInReach(targets: Target[]): Promise<boolean> {
    for (const [name, group] of Map.groupBy(targets, ({ node }) => node)) {
      const node = this.nodeNamed(name);
      if (this.reachesAll(node)) continue;
      const ids = group.map(({ id }) => id);
      const found = await this.load(node, ids);
      if (!ids.every((id) => found.has(id) && this.reaches(found.get(id)!))) return false;
    }
    return true;
  }

  /** The targets' rows, by `keyOfTarget`. A deleted target gets a row with only its id. */
  async lastKnown(targets: Target[]): Promise<Map<string, StoredNode>> {
    const known = new Map<string, StoredNode>();
    for (const [name, group] of Map.groupBy(targets, ({ node }) => node)) {
      const node = this.nodeNamed(name);
      const isAllHidden = [node, ...node.heirs].every((each) => this.visibility.rows(each) === NEVER);
      const found = await this.load(node, isAllHidden ? [] : group.map(({ id }) => id));
      for (const target of group) {
        const { id } = target;
        known.set(keyOfTarget(target), found.get(id) ?? { node, row: { id }, ownerOf: () => undefined });
      }
    }
    return known;
  }

  private reachesAll(node: GraphNode): boolean {
    return (
      this.visibility.rows(node) === ALWAYS ||
      actorTypesOf(node).every((type) => this.permissions.writesToEvery(type))
    );
  }

  private reaches(target: StoredNode): boolean {
    const [actor] = actorTypesOf(target.node).flatMap((type) =>
      type === target.node ? target : (target.ownerOf(type) ?? []),
    );
    return (
      holdsOn(target, this.visibility.rows(target.node)) ||
      (actor !== undefined && this.permissions.writesTo(actor, target))
    );
  }

  /** The nodes that exist, by id, each with its most specific type. Without `isWhole`, rows may be empty. */
  private async load(node: GraphNode, ids: string[], isWhole = true): Promise<Map<string, StoredNode>> {
    const { kind, streams } = this;
    const found = new Map<string, StoredNode>();
    const isLoaded = (id: string) => node.table === kind.table.name && streams.has(id);
    for (const id of ids.filter(isLoaded)) {
      const { state } = streams.get(id)!;
      const actor = state && new ActorNodes(this.visibility.model, kind, id, state).actor;
      if (actor && [actor.node, actor.node.base].includes(node)) found.set(id, actor);
    }

    const storedIds = ids.filter((id) => !isLoaded(id));
    const stored = await loadNodes(this.sql, node, storedIds, {
      isWhole,
      loadOwners: (type, ownerIds) => this.load(type, ownerIds),
    });
    return new Map([...found, ...stored]);
  }

  private nodeNamed(name: string): GraphNode {
    return this.visibility.model.nodes.get(name)!;
  }
}

/** The types of actor that a node is, or can be a part of. */
function actorTypesOf(node: GraphNode): GraphNode[] {
  const owners = [...ownersOf(node).keys()];
  return owners.length > 0 ? owners.flatMap(actorTypesOf) : [node];
}
