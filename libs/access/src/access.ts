import { ApiError } from '#contracts';
import { aceOf, coversPath, readAttributeKey, type Ace } from './ace.js';
import { attributeValues, type Rights } from './rights.js';

type Path = readonly string[];

export interface AttributeCondition {
  key: string;
  /** The node's field `key` must hold one of these. The list is empty only for an optional attribute. */
  values: readonly string[];
  /** If true, a node that has no field `key` meets the condition. */
  isOptional: boolean;
}

/** Covers the nodes that have this id and meet all these conditions. With neither, it covers every node. */
export interface NodeGrant {
  id?: string;
  attributes: AttributeCondition[];
}

/** Says whether the node at hand meets a condition. It must answer no for a value that is missing or null. */
export type AttributeTest = (condition: AttributeCondition) => boolean;

/** Decides what a caller's access control entries (ACEs) allow. */
export class Access {
  private readonly aces: readonly Ace[];

  constructor(private readonly caller: Rights) {
    this.aces = caller.grants.map(aceOf);
  }

  /** Without `meets`, an ACE that has attributes grants nothing. */
  allows(resource: Path, permission: Path, meets: AttributeTest = () => false): boolean {
    return this.aces.some(
      (ace) =>
        coversPath(ace.resource, resource) &&
        coversPath(ace.permission, permission) &&
        this.conditionsOf(ace)?.every(meets),
    );
  }

  demand(resource: Path, permission: Path, meets?: AttributeTest): void {
    if (!this.allows(resource, permission, meets)) throw forbidden(resource, permission);
  }

  /** Whether any permission at all is held on the resource, leaving out those under `except`. */
  allowsSome(resource: Path, meets: AttributeTest, except?: string): boolean {
    return this.aces.some(
      (ace) =>
        coversPath(ace.resource, resource) &&
        (except === undefined || ace.permission[0] !== except) &&
        this.conditionsOf(ace)?.every(meets),
    );
  }

  /** The grants of a permission on the members of a collection such as `graph/order`. Any one suffices. */
  grantsOn(collection: Path, permission: Path): NodeGrant[] {
    const grants: NodeGrant[] = [];
    for (const ace of this.acesOn(collection)) {
      if (!coversPath(ace.permission, permission)) continue;
      const attributes = this.conditionsOf(ace);
      if (attributes) grants.push({ id: ace.resource[collection.length]?.toLowerCase(), attributes });
    }
    return grants;
  }

  /** The sub-permissions directly under `permission` that some ACE on the collection names. */
  subPermissionsOn(collection: Path, permission: Path): string[] {
    const named = this.acesOn(collection)
      .filter((ace) => coversPath(ace.permission.slice(0, permission.length), permission))
      .map((ace) => ace.permission.slice(permission.length).join(':'));
    return [...new Set(named)].filter(Boolean);
  }

  private acesOn(collection: Path): Ace[] {
    return this.aces.filter(
      ({ resource }) =>
        resource.length <= collection.length + 1 &&
        coversPath(resource.slice(0, collection.length), collection),
    );
  }

  /** Undefined if the caller lacks a required attribute. The ACE then grants nothing. */
  private conditionsOf(ace: Ace): AttributeCondition[] | undefined {
    const conditions = ace.attributeKeys
      .map(readAttributeKey)
      .map((attribute) => ({ ...attribute, values: attributeValues(this.caller, attribute.key) }));
    return conditions.every(({ values, isOptional }) => isOptional || values.length > 0)
      ? conditions
      : undefined;
  }
}

export function forbidden(resource: Path, permission: Path): ApiError {
  const ace = [resource.join('/'), ...permission].join(':');
  return new ApiError('FORBIDDEN', `This needs the permission ${ace}`, { required: ace });
}
